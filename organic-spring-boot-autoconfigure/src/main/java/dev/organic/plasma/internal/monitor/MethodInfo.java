package dev.organic.plasma.internal.monitor;

import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.List;

import org.jspecify.annotations.Nullable;

/**
 * The method behind a reaction.
 *
 * @param input the user's class that it takes its chemical as, if it has one
 * @param answer what it answers its emitter with
 * @param fromRequest the positions of the parameters that an HTTP request fills: the one
 * for {@code input}, and those that Spring MVC resolves
 * @param takesFields whether it takes the chemical with all its fields
 */
public record MethodInfo(Object bean, Method method, @Nullable Type input, Type answer, List<Integer> fromRequest,
		boolean takesFields) {
}
