package dev.organic.chemical.internal;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Method;

import org.jspecify.annotations.Nullable;

/** Reads one property of a record or bean. */
record Getter(String name, MethodHandle handle) {

	static Getter of(String name, AccessibleObject member) {
		try {
			MethodHandle handle = (member instanceof Method method) ? MethodHandles.lookup().unreflect(method)
					: MethodHandles.lookup().unreflectGetter((Field) member);
			return new Getter(name, handle.asType(MethodType.methodType(Object.class, Object.class)));
		}
		catch (IllegalAccessException ex) {
			throw new IllegalStateException("Cannot read " + member, ex);
		}
	}

	@Nullable Object read(Object target) {
		try {
			return (Object) handle.invokeExact(target);
		}
		catch (Error ex) {
			throw ex;
		}
		catch (Throwable ex) {
			throw new UnreadableFieldException(name, target.getClass(), ex);
		}
	}

}
