package dev.organic.plasma.internal;

import java.lang.reflect.Type;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.monitor.MethodInfo;

/** The chemical of an HTTP request, which has its own way of filling parameters. */
public interface Bindable {

	/** Fills a user's class. This works after the request has ended too. */
	Object bind(Type target);

	/** Sets the arguments that a method takes from a request, and leaves the others. */
	void fill(MethodInfo method, @Nullable Object[] arguments) throws Exception;

	/** Whether a method's many values are to be sent one by one as they come. */
	boolean streams(MethodInfo method);

}
