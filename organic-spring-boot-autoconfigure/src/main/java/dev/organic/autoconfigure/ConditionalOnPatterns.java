package dev.organic.autoconfigure;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.StringUtils;

/**
 * Matches where a property, or any below it, is set. Unlike
 * {@code @ConditionalOnProperty}, it sees lists.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ ElementType.TYPE, ElementType.METHOD })
@Conditional(ConditionalOnPatterns.OnPatterns.class)
@interface ConditionalOnPatterns {

	String value();

	/** The test. */
	final class OnPatterns extends SpringBootCondition {

		@Override
		public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
			String property = metadata.getAnnotations().get(ConditionalOnPatterns.class).getString("value");
			boolean set = StringUtils.hasText(context.getEnvironment().getProperty(property))
					|| PropertyChecks.hasKeysBelow(property, context.getEnvironment());
			return new ConditionOutcome(set, property + (set ? " is set" : " is not set"));
		}

	}

}
