package dev.organic.reaction.internal;

import org.springframework.core.MethodParameter;

/** The argument resolvers of a Spring MVC application. */
public interface RequestResolvers {

	/** Whether one takes a parameter by its annotation or its class. */
	boolean resolves(MethodParameter parameter);

}
