package dev.organic.delivery;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.IllegalClassFormatException;

import org.springframework.beans.BeanUtils;
import org.springframework.core.OverridingClassLoader;
import org.springframework.util.ClassUtils;

/**
 * Loads a class and those nested in it anew, with Spring's aspects woven in by AspectJ.
 */
final class WeavingLoader extends OverridingClassLoader {

	private final ClassFileTransformer weaver = (ClassFileTransformer) BeanUtils.instantiateClass(
			ClassUtils.resolveClassName("org.aspectj.weaver.loadtime.ClassPreProcessorAgentAdapter", null));

	private final Class<?> outer;

	WeavingLoader(Class<?> outer) {
		super(outer.getClassLoader());
		this.outer = outer;
	}

	Class<?> woven(Class<?> type) {
		return ClassUtils.resolveClassName(type.getName(), this);
	}

	@Override
	protected boolean isEligibleForOverriding(String className) {
		return className.startsWith(outer.getName());
	}

	@Override
	protected byte[] transformIfNecessary(String name, byte[] bytes) {
		try {
			byte[] woven = weaver.transform(this, name.replace('.', '/'), null, null, bytes);
			return (woven != null) ? woven : bytes;
		}
		catch (IllegalClassFormatException ex) {
			throw new IllegalStateException(ex);
		}
	}

}
