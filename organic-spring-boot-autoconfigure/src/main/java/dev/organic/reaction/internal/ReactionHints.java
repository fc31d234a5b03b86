package dev.organic.reaction.internal;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;

import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.aot.hint.annotation.ReflectiveProcessor;

/**
 * Tells a native image of a reaction's method, and of the classes of its chemicals and
 * its answer.
 */
public final class ReactionHints implements ReflectiveProcessor {

	@Override
	public void registerReflectionHints(ReflectionHints hints, AnnotatedElement element) {
		if (element instanceof Method method) {
			hints.registerMethod(method, ExecutableMode.INVOKE);
			BindingReflectionHintsRegistrar bindings = new BindingReflectionHintsRegistrar();
			bindings.registerReflectionHints(hints, method.getGenericParameterTypes());
			bindings.registerReflectionHints(hints, method.getGenericReturnType());
		}
	}

}
