package dev.organic.reaction.internal;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;

import kotlin.Unit;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlin.coroutines.EmptyCoroutineContext;
import kotlinx.coroutines.BuildersKt;
import kotlinx.coroutines.CoroutineScopeKt;
import kotlinx.coroutines.CoroutineStart;
import kotlinx.coroutines.Deferred;
import kotlinx.coroutines.ExecutorsKt;
import kotlinx.coroutines.flow.Flow;
import kotlinx.coroutines.flow.FlowKt;
import kotlinx.coroutines.flow.SharedFlow;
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
		Object result = run((continuation) -> {
			@Nullable Object[] all = arguments.clone();
			all[all.length - 1] = continuation;
			try {
				return method.invoke(target, all);
			}
			catch (ReflectiveOperationException ex) {
				throw Coroutines.<RuntimeException>asItIs(
						(ex instanceof InvocationTargetException thrown) ? thrown.getTargetException() : ex);
			}
		});
		return (result instanceof Unit) ? null : result;
	}

	/**
	 * Runs a {@code Flow} or a {@code Deferred} that no emitter is going to get. A shared
	 * flow never ends, and runs by itself.
	 */
	static @Nullable Object finish(@Nullable Object result) throws InterruptedException {
		if (result instanceof Flow<?> flow && !(flow instanceof SharedFlow<?>)) {
			return run((continuation) -> FlowKt.<Object>toList(flow, new ArrayList<>(), continuation));
		}
		return (result instanceof Deferred<?> deferred) ? run(deferred::await) : result;
	}

	static boolean isPending(@Nullable Object result) {
		return result instanceof Flow<?> || result instanceof Deferred<?>;
	}

	/**
	 * It has a queue of its own. {@code runBlocking} shares the thread's, and would run
	 * the emitter's other coroutines in this call's transaction.
	 */
	private static @Nullable Object run(Function<Continuation<Object>, @Nullable Object> body)
			throws InterruptedException {
		BlockingQueue<Runnable> steps = new LinkedBlockingQueue<>();
		Deferred<Object> call = BuildersKt.<Object>async(
				CoroutineScopeKt.CoroutineScope(ExecutorsKt.from((Executor) steps::add)),
				EmptyCoroutineContext.INSTANCE, CoroutineStart.UNDISPATCHED,
				(scope, continuation) -> body.apply(continuation));
		// Its last child may end on another thread, and this one then needs waking.
		call.invokeOnCompletion((failure) -> {
			steps.add(() -> {
			});
			return Unit.INSTANCE;
		});
		InterruptedException interrupt = null;
		while (!call.isCompleted()) {
			try {
				steps.take().run();
			}
			catch (InterruptedException ex) {
				interrupt = ex;
				call.cancel(null);
			}
		}
		if (interrupt != null) {
			throw interrupt;
		}
		return call.getCompleted();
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
