package dev.organic.cell.internal;

import java.lang.reflect.Modifier;
import java.util.Objects;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.annotation.AnnotatedGenericBeanDefinition;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.annotation.AnnotationConfigUtils;
import org.springframework.context.annotation.AnnotationScopeMetadataResolver;
import org.springframework.util.ClassUtils;

import dev.organic.dna.internal.Placement;
import dev.organic.dna.internal.WiringException;

/** Turns an entry with a {@code source} into a bean definition. */
final class SourceDefinitions {

	private SourceDefinitions() {
	}

	static void register(Placement entry, DefaultListableBeanFactory beans) {
		Class<?> type = load(entry, beans.getBeanClassLoader());
		if (beans.containsLocalBean(entry.key())) {
			throw new WiringException(entry + " has a source, and a bean named '" + entry.key() + "' already exists.",
					"Rename the entry or that bean.");
		}
		AnnotatedGenericBeanDefinition definition = new AnnotatedGenericBeanDefinition(type);
		String scope = new AnnotationScopeMetadataResolver().resolveScopeMetadata(definition).getScopeName();
		if (!scope.isEmpty() && !scope.equals(BeanDefinition.SCOPE_SINGLETON)) {
			throw new WiringException(
					entry + " names a class of scope '" + scope + "', and an entry with a source is one singleton.",
					"Remove the scope, or declare the class as an @Organelle and remove the source.");
		}
		AnnotationConfigUtils.processCommonDefinitionAnnotations(definition);
		definition.setLazyInit(false);
		definition.setResourceDescription(entry.toString());
		beans.registerBeanDefinition(entry.key(), definition);
		DnaArguments.wire(beans, entry.key());
		if (beans.isConfigurationFrozen()) {
			// A running factory keeps the copy that it made for that look at the
			// constructor, until the definition is registered anew. That walks all
			// definitions, so start-up must not do it.
			beans.removeBeanDefinition(entry.key());
			beans.registerBeanDefinition(entry.key(), definition);
		}
	}

	static boolean names(String source, String className) {
		return className.replace('$', '.').equals(source.strip().replace('$', '.'));
	}

	static Class<?> load(Placement entry, @Nullable ClassLoader loader) {
		String source = Objects.requireNonNullElse(entry.source(), "").strip();
		String fault = entry.dna().describe("source") + " names the class \"" + source + "\", which ";
		try {
			Class<?> type = ClassUtils.forName(source, loader);
			if (Modifier.isAbstract(type.getModifiers()) || type.isEnum() || ClassUtils.isInnerClass(type)) {
				throw new WiringException(fault + "cannot be instantiated.",
						"Name a concrete class that is top-level or static.");
			}
			// Fails here, with the entry's name, if a constructor needs a library that is
			// absent.
			var unused = type.getDeclaredConstructors();
			return type;
		}
		catch (ClassNotFoundException ex) {
			throw new WiringException(fault + "does not exist.",
					"Give the full name of a class on the classpath, such as com.example.Mailer.", ex);
		}
		catch (LinkageError ex) {
			throw new WiringException(fault + "cannot be loaded: " + ex + ".", "Add the dependency that it needs.", ex);
		}
	}

}
