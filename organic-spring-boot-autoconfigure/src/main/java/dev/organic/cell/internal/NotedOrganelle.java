package dev.organic.cell.internal;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.core.type.AnnotationMetadata;

import dev.organic.reaction.internal.check.DeclaredBeans;

/**
 * A condition that always holds. It runs before all others, and so sees the organelles
 * that they leave out.
 */
public final class NotedOrganelle implements Condition, PriorityOrdered {

	@Override
	public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
		ConfigurableListableBeanFactory beans = context.getBeanFactory();
		if (beans != null && metadata instanceof AnnotationMetadata type) {
			DeclaredBeans.see(beans, type);
		}
		return true;
	}

	@Override
	public int getOrder() {
		return HIGHEST_PRECEDENCE;
	}

}
