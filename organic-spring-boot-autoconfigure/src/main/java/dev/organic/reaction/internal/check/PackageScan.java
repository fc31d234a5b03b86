package dev.organic.reaction.internal.check;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.classreading.CachingMetadataReaderFactory;
import org.springframework.core.type.classreading.MetadataReader;
import org.springframework.core.type.classreading.MetadataReaderFactory;
import org.springframework.core.type.filter.TypeFilter;
import org.springframework.util.ClassUtils;

import dev.organic.chemical.ChemicalType;

/** Reads class files, and loads no class. */
public record PackageScan(BeanFactory beans, ResourcePatternResolver resources) {

	private static final Log logger = LogFactory.getLog(PackageScan.class);

	public static PackageScan of(ApplicationContext context) {
		return new PackageScan(context.getAutowireCapableBeanFactory(), context);
	}

	/** The application's own packages. */
	Stream<String> packages() {
		return AutoConfigurationPackages.has(beans)
				? AutoConfigurationPackages.get(beans).stream().filter((name) -> !name.isEmpty()) : Stream.empty();
	}

	/** Lists the classes in the application's packages. */
	public Stream<AnnotationMetadata> application() {
		return packages().flatMap((name) -> in(name, (reader, readers) -> true));
	}

	Stream<AnnotationMetadata> in(String name, TypeFilter filter) {
		return matching(name.replace('.', '/') + "/**/*.class", filter);
	}

	/** During start-up, the context still has what its component scan has read. */
	Stream<AnnotationMetadata> matching(String files, TypeFilter filter) {
		MetadataReaderFactory readers = new CachingMetadataReaderFactory(resources);
		List<AnnotationMetadata> found = new ArrayList<>();
		for (Resource file : files(files)) {
			try {
				MetadataReader reader = readers.getMetadataReader(file);
				if (filter.match(reader, readers)) {
					found.add(reader.getAnnotationMetadata());
				}
			}
			catch (IOException | RuntimeException ex) {
				logger.debug("Passing over " + file, ex);
			}
		}
		return found.stream();
	}

	Resource[] files(String pattern) {
		try {
			return resources.getResources("classpath*:" + pattern);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	/** Returns a class, or nothing if it cannot be loaded. */
	public Stream<Class<?>> load(String name) {
		try {
			return Stream.of(ClassUtils.forName(name, resources.getClassLoader()));
		}
		catch (ClassNotFoundException | LinkageError | IllegalArgumentException ex) {
			logger.debug("Cannot load " + name, ex);
			return Stream.empty();
		}
	}

	/** Returns the type that the instances of a class have as chemicals. */
	static String typeOf(AnnotationMetadata metadata) {
		return metadata.getAnnotations()
			.get(ChemicalType.class)
			.getValue("value", String.class)
			.orElseGet(() -> simpleNameOf(metadata));
	}

	static String simpleNameOf(AnnotationMetadata metadata) {
		return metadata.getClassName().replaceFirst(".*[.$]\\d*", "");
	}
}
