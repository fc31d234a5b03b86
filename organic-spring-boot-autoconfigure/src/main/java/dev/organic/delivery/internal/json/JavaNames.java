package dev.organic.delivery.internal.json;

import java.util.List;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.AnnotationIntrospector;
import tools.jackson.databind.PropertyName;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedField;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.AnnotatedMethod;
import tools.jackson.databind.introspect.AnnotationIntrospectorPair;

import org.springframework.util.StringUtils;

/**
 * Patterns name fields as Java does, so that spelling is understood under any naming
 * strategy.
 */
final class JavaNames extends AnnotationIntrospectorPair {

	JavaNames(AnnotationIntrospector application) {
		super(application, AnnotationIntrospector.nopInstance());
	}

	@Override
	public @Nullable List<PropertyName> findPropertyAliases(MapperConfig<?> config, Annotated member) {
		List<PropertyName> declared = super.findPropertyAliases(config, member);
		String name = (member instanceof AnnotatedMember known) ? findImplicitPropertyName(config, known) : null;
		if (name == null && (member instanceof AnnotatedField || member instanceof AnnotatedMethod)) {
			name = (member instanceof AnnotatedField) ? member.getName()
					: StringUtils.uncapitalizeAsProperty(member.getName().replaceFirst("^set(?=.)", ""));
		}
		if (name == null || config.getPropertyNamingStrategy() == null) {
			return declared;
		}
		return Stream.concat(Stream.ofNullable(declared).flatMap(List::stream), Stream.of(PropertyName.construct(name)))
			.toList();
	}

}
