package dev.organic.plasma.internal.call;

import org.jspecify.annotations.Nullable;

/**
 * A call with nothing between it and the user's method. It is a class because the JVM
 * finds a class's method sooner than an interface's, where one loop calls many.
 */
public abstract class DirectCall implements ReactionCall {

	@Override
	public abstract @Nullable Object receive(Object chemical) throws Throwable;

	/** Makes any call, and one of these as what it is. */
	public static @Nullable Object make(ReactionCall call, Object chemical) throws Throwable {
		return (call instanceof DirectCall direct) ? direct.receive(chemical) : call.receive(chemical);
	}

}
