package dev.organic.delivery.internal.transaction;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.PriorityOrdered;

/** Gives each transaction manager a {@link TransactionTracker}. */
public final class TrackingPostProcessor implements BeanPostProcessor, BeanFactoryAware, PriorityOrdered {

	/** Some were made before any post-processor, or belong to a parent context. */
	@Override
	public void setBeanFactory(BeanFactory beans) {
		BeanFactory each = beans;
		while (Transactions.SUPPORTED && each instanceof ConfigurableListableBeanFactory factory) {
			for (String name : factory.getSingletonNames()) {
				TransactionTracker.attachTo(factory.getSingleton(name));
			}
			each = factory.getParentBeanFactory();
		}
	}

	/** Comes before a proxy could hide the manager, and after its own initialization. */
	@Override
	public Object postProcessAfterInitialization(Object bean, String beanName) {
		if (Transactions.SUPPORTED) {
			TransactionTracker.attachTo(bean);
		}
		return bean;
	}

	@Override
	public int getOrder() {
		return HIGHEST_PRECEDENCE;
	}

}
