package dev.organic.reaction.internal;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.function.Function;

import kotlin.Unit;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlin.coroutines.EmptyCoroutineContext;
import kotlinx.coroutines.BuildersKt;
import kotlinx.coroutines.Deferred;
import kotlinx.coroutines.flow.Flow;
import kotlinx.coroutines.flow.FlowKt;
import org.jspecify.annotations.Nullable;

import org.springframework.util.ReflectionUtils;

/**
 * Runs Kotlin's coroutines to their end on the calling thread. A transaction belongs to
 * its thread, so the code after a suspension must come back there. An interrupt cancels
 * the coroutine. Loaded only for a reaction that needs it.
 */
final class Coroutines {

	private Coroutines() {
	}

	/**
	 * Calls a suspend function. The last argument is only a place for its continuation.
	 */
	static @Nullable Object call(Method method, Object target, @Nullable Object[] arguments)
			throws InterruptedException {
		ReflectionUtils.makeAccessible(method);
		return settle(run((continuation) -> {
			@Nullable Object[] all = arguments.clone();
			all[all.length - 1] = continuation;
			try {
				return method.invoke(target, all);
			}
			catch (ReflectiveOperationException ex) {
				throw Coroutines.<RuntimeException>asItIs(
						(ex instanceof InvocationTargetException thrown) ? thrown.getTargetException() : ex);
			}
		}));
	}

	/**
	 * Makes a {@code Flow} a list, a {@code Deferred} its value and {@code Unit} no
	 * answer.
	 */
	static @Nullable Object settle(@Nullable Object answer) throws InterruptedException {
		Object value = (answer instanceof Flow<?> flow)
				? run((continuation) -> FlowKt.<Object>toList(flow, new ArrayList<>(), continuation))
				: (answer instanceof Deferred<?> deferred) ? run(deferred::await) : answer;
		return (value instanceof Unit) ? null : value;
	}

	private static @Nullable Object run(Function<Continuation<Object>, @Nullable Object> body)
			throws InterruptedException {
		return BuildersKt.<Object>runBlocking(EmptyCoroutineContext.INSTANCE,
				(scope, continuation) -> body.apply(continuation));
	}

	/**
	 * Returns what advice sees in the continuation's place. Spring reads only its
	 * context.
	 */
	static Object placeholder() {
		return new Continuation<Object>() {
			@Override
			public CoroutineContext getContext() {
				return EmptyCoroutineContext.INSTANCE;
			}

			@Override
			public void resumeWith(Object result) {
				throw new IllegalStateException(
						"Advice on a suspend reaction must proceed or return, and not resume its continuation.");
			}
		};
	}

	/** Kotlin has no checked exceptions, and its caller here declares them all. */
	@SuppressWarnings({ "unchecked", "TypeParameterUnusedInFormals" })
	private static <T extends Throwable> T asItIs(Throwable failure) throws T {
		throw (T) failure;
	}

}
