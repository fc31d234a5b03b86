package dev.organic.chemical.internal.field;

import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;

import org.jspecify.annotations.Nullable;

/**
 * Makes the lambda that the compiler would make for a method reference, which is cheaper
 * to call than a method handle in a field.
 */
public final class LambdaFactory {

	private LambdaFactory() {
	}

	/**
	 * Implements a functional interface with an instance method.
	 * @param erased the interface method's erased type
	 * @return null where the JVM does not allow it: in another module or class loader
	 * than the library's, or in a native image
	 */
	public static @Nullable Object implement(Class<?> functional, String name, MethodType erased, Method method) {
		try {
			MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(method.getDeclaringClass(),
					MethodHandles.lookup());
			if (!lookup.hasFullPrivilegeAccess()) {
				return null;
			}
			MethodHandle target = lookup.unreflect(method).asFixedArity();
			MethodType actual = target.type().wrap();
			return LambdaMetafactory
				.metafactory(lookup, name, MethodType.methodType(functional), erased, target,
						(erased.returnType() == void.class) ? actual.changeReturnType(void.class) : actual)
				.getTarget()
				.invoke();
		}
		catch (Throwable ex) {
			return null;
		}
	}

}
