package dev.organic.chemical.internal.field;

import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.function.Function;

import org.jspecify.annotations.Nullable;

/** Reads one property of a record or bean. */
final class PropertyGetter {

	private static final MethodType ERASED = MethodType.genericMethodType(1);

	private final String name;

	private final AccessibleObject member;

	/**
	 * Made on the first read, since most properties are never matched on. A race only
	 * makes it twice.
	 */
	private @Nullable Function<Object, @Nullable Object> reader;

	PropertyGetter(String name, AccessibleObject member) {
		this.name = name;
		this.member = member;
	}

	Member member() {
		return (Member) member;
	}

	@Nullable Object read(Object target) {
		Function<Object, @Nullable Object> linked = reader;
		try {
			return ((linked != null) ? linked : link()).apply(target);
		}
		catch (UnreadableFieldException ex) {
			throw ex;
		}
		catch (Exception ex) {
			throw new UnreadableFieldException(name, target.getClass(), ex);
		}
	}

	@SuppressWarnings("unchecked")
	private Function<Object, @Nullable Object> link() {
		Object lambda = (member instanceof Method method)
				? LambdaFactory.implement(Function.class, "apply", ERASED, method) : null;
		Function<Object, @Nullable Object> linked = (lambda != null) ? (Function<Object, @Nullable Object>) lambda
				: this::reflect;
		reader = linked;
		return linked;
	}

	private @Nullable Object reflect(Object target) {
		try {
			return (member instanceof Method method) ? method.invoke(target) : ((Field) member).get(target);
		}
		catch (ReflectiveOperationException ex) {
			throw new UnreadableFieldException(name, target.getClass(), Objects.requireNonNullElse(ex.getCause(), ex));
		}
	}

}
