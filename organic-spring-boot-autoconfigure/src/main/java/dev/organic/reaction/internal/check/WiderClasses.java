package dev.organic.reaction.internal.check;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.core.type.filter.AssignableTypeFilter;
import org.springframework.core.type.filter.TypeFilter;
import org.springframework.util.ClassUtils;

import dev.organic.chemical.ChemicalType;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.delivery.internal.json.ChemicalJson;

/**
 * Finds classes that have more fields than a declared one, and may be emitted in its
 * place. No reaction need take them, so they are looked for in the application's packages
 * and in that of the class. This is done only for a pattern that would else be reported.
 */
final class WiderClasses {

	/** By the package and by what was looked for. */
	private final Map<List<Object>, List<Class<?>>> found = new ConcurrentHashMap<>();

	private final ConfigurableListableBeanFactory beans;

	WiderClasses(ConfigurableListableBeanFactory beans) {
		this.beans = beans;
	}

	/** Returns the classes of the same type of which a form's is only a view. */
	List<ChemicalForm> of(ChemicalForm form) {
		String type = form.type();
		Class<?> view = form.fields().type();
		if (type == null || view == Object.class) {
			return List.of();
		}
		return near(view, ChemicalType.class, new AnnotationTypeFilter(ChemicalType.class, false))
			.filter((other) -> other != view && ClassShape.of(other).type().equals(type)
					&& ChemicalJson.isViewOf(view, other))
			.map((other) -> new ChemicalForm(type, DeclaredChemicals.exactly(other)))
			.toList();
	}

	boolean hasSubclassWith(Class<?> type, String field) {
		return near(type, type, new AssignableTypeFilter(type))
			.anyMatch((subclass) -> ClassShape.of(subclass).names().contains(field));
	}

	private Stream<Class<?>> near(Class<?> type, Class<?> wanted, TypeFilter filter) {
		List<String> application = AutoConfigurationPackages.has(beans) ? AutoConfigurationPackages.get(beans)
				: List.of();
		return Stream.concat(application.stream(), Stream.of(type.getPackageName()))
			.filter((name) -> !name.isEmpty())
			.flatMap((name) -> found.computeIfAbsent(List.of(name, wanted), (key) -> scan(name, filter)).stream());
	}

	private List<Class<?>> scan(String name, TypeFilter filter) {
		ClassPathScanningCandidateComponentProvider scanner = new ClassPathScanningCandidateComponentProvider(false) {
			@Override
			protected boolean isCandidateComponent(AnnotatedBeanDefinition definition) {
				return true;
			}
		};
		ClassLoader loader = beans.getBeanClassLoader();
		scanner.setResourceLoader(new DefaultResourceLoader(loader));
		scanner.addIncludeFilter(filter);
		return scanner.findCandidateComponents(name)
			.stream()
			.map(BeanDefinition::getBeanClassName)
			.filter((each) -> each != null && ClassUtils.isPresent(each, loader))
			.<Class<?>>map((each) -> ClassUtils.resolveClassName(each, loader))
			.toList();
	}

}
