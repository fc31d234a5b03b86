package dev.organic.reaction.internal;

import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.Arrays;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.reaction.Delivery;

/**
 * What a reaction that is written in Kotlin needs beyond Java's. It loads nothing of
 * Kotlin's until one does.
 */
final class KotlinMethods {

	private static final boolean COROUTINES = isPresent("kotlinx.coroutines.BuildersKt");

	private static final boolean REACTOR = isPresent("reactor.core.publisher.Mono");

	private static final Pattern HASHED = Pattern.compile("\\S+-[\\w-]{7}(\\$.*)?");

	private KotlinMethods() {
	}

	private static boolean isPresent(String name) {
		return ClassUtils.isPresent(name, KotlinMethods.class.getClassLoader());
	}

	static boolean suspends(Method method) {
		int count = method.getParameterCount();
		return count > 0 && method.getParameterTypes()[count - 1].getName().equals("kotlin.coroutines.Continuation");
	}

	/** Counts the parameters that the source shows. */
	static int parameterCount(Method method) {
		return method.getParameterCount() - (suspends(method) ? 1 : 0);
	}

	/** Returns the result that the source declares. */
	static Type resultOf(Method method) {
		if (!suspends(method)) {
			return method.getGenericReturnType();
		}
		ResolvableType result = ResolvableType.forMethodParameter(method, parameterCount(method)).getGeneric();
		Type type = (result.getType() instanceof WildcardType any && any.getLowerBounds().length > 0)
				? any.getLowerBounds()[0] : result.toClass();
		return type.getTypeName().equals("kotlin.Unit") ? void.class : type;
	}

	/**
	 * Returns why a method cannot work as it is written, if it cannot. Kotlin adds a hash
	 * to the name of one that has a value class.
	 */
	static @Nullable WiringException faultOf(Method method, String id) {
		return (method.getName().indexOf('-') > 0 && HASHED.matcher(method.getName()).matches()) ? new WiringException(
				"Reaction " + id + " takes or returns a value class, which the JVM sees only as the value inside.",
				"Make it a property of a data class, and take or return that.") : missingLibrary(method, id);
	}

	private static @Nullable WiringException missingLibrary(Method method, String id) {
		return (COROUTINES || !suspends(method)) ? null
				: new WiringException(
						"Reaction " + id
								+ " is a suspend function, so each of its calls fails without kotlinx-coroutines.",
						"Add the dependency org.jetbrains.kotlinx:kotlinx-coroutines-core.");
	}

	/**
	 * Returns a linker that supplies a suspend function's continuation, and waits for its
	 * end.
	 */
	static MethodLinker linker(Method method, @Nullable ProxiedMethod proxied, String id) {
		WiringException fault = missingLibrary(method, id);
		return MethodLinker.calling(method, (bean, arguments) -> {
			if (fault != null) {
				throw new IllegalStateException(fault.getMessage());
			}
			@Nullable Object[] all = Arrays.copyOf(arguments, arguments.length + 1);
			all[arguments.length] = Coroutines.placeholder();
			return (proxied != null) ? proxied.invoke(all) : Coroutines.call(method, bean, all);
		});
	}

	/**
	 * Calls a suspend function for advice, to which Spring gives such a function's result
	 * as a {@code Mono}.
	 */
	static @Nullable Object callForAdvice(Method method, Object target, @Nullable Object[] arguments)
			throws InterruptedException {
		Object result = Coroutines.call(method, target, arguments);
		return (REACTOR && !Coroutines.isPending(result)) ? ReactiveAnswers.asMono(result) : result;
	}

	/** Puts behind a call what makes an answer of a coroutine's result. */
	static ReactionCall answering(ReactionCall call, MethodInfo described, Delivery delivery) {
		boolean suspends = suspends(described.method());
		boolean mayPend = COROUTINES
				&& (suspends || described.method().getReturnType().getName().startsWith("kotlinx.coroutines."));
		ReactionCall finishing = (mayPend && delivery != Delivery.INLINE)
				? (chemical) -> Coroutines.finish(call.receive(chemical)) : call;
		return (REACTOR && suspends) ? ReactiveAnswers.of(finishing, described) : finishing;
	}

}
