package dev.organic.delivery.internal.json;

import java.util.EventObject;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.introspect.AnnotatedParameter;
import tools.jackson.databind.util.TokenBuffer;

import dev.organic.delivery.internal.json.ReadingMapper.Layout;
import dev.organic.delivery.internal.json.ReadingMapper.Property;
import dev.organic.delivery.internal.json.Shape.Instance;

/** Writes the tokens of an object, each member under the name that its class reads. */
record MemberTokens(ClassFiller filler, ReadingMapper mapper, EventSources sources, ClassChoice choice) {

	/** Returns what the object lacks, if it is made of another class. */
	ViewCheck write(TokenBuffer out, Map<String, @Nullable Object> json, Shape shape, JavaType type, Layout layout) {
		Instance sent = (shape instanceof Instance instance) ? instance : null;
		boolean own = sent != null && choice.isMadeAs(sent.mark(), type.getRawClass());
		Map<String, @Nullable Object> members = (sent != null) ? sent.complete(json) : json;
		Set<String> filled = new HashSet<>();
		out.writeStartObject();
		writeSource(out, type.getRawClass(), layout, members, filled);
		int unknown = 0;
		for (Map.Entry<String, @Nullable Object> member : members.entrySet()) {
			String name = member.getKey();
			Property property = propertyFor(name, sent, layout);
			if (property == null) {
				unknown++;
				writeUnknown(out, name, member.getValue(), shape.member(name), layout, own);
			}
			else if ((name.equals(property.name()) || !members.containsKey(property.name()))
					&& filled.add(property.name())) {
				writeProperty(out, property, member.getValue(), shape.member(name), own);
			}
		}
		out.writeEndObject();
		return own ? ViewCheck.NONE
				: new ViewCheck(layout.properties()
					.stream()
					.filter((each) -> !filled.contains(each.name()))
					.map(Property::javaName)
					.toList(), filled.size(), unknown);
	}

	private void writeProperty(TokenBuffer out, Property property, @Nullable Object json, Shape shape, boolean own) {
		if (property.custom()) {
			JsonTree.write(out.writeName(property.name()), json);
		}

		else {
			filler.write((TokenBuffer) out.writeName(property.name()), property.javaName(), json, shape,
					property.type(), own);
		}
	}

	private @Nullable Property propertyFor(String name, @Nullable Instance sent, Layout layout) {
		Property property = layout.byName().get(name);
		if (property == null && sent != null) {
			String javaName = sent.javaName(name);
			property = layout.byName().getOrDefault(javaName, layout.byName().get(mapper.ownName(javaName)));
		}
		return property;
	}

	/** Jackson may still want it, for a {@code @JsonAnySetter} or an unwrapped field. */
	private void writeUnknown(TokenBuffer out, String name, @Nullable Object json, Shape shape, Layout layout,
			boolean own) {
		out.writeName(name);
		JavaType others = layout.others();
		if (others != null) {
			filler.write(out, name, json, shape, others, own);
		}
		else {
			JsonTree.write(out, json);
		}
	}

	/** An event's constructor refuses a null source. */
	private void writeSource(TokenBuffer out, Class<?> type, Layout layout, Map<String, @Nullable Object> members,
			Set<String> filled) {
		if (EventObject.class.isAssignableFrom(type) && sources.leavesOut(type, EventSources.SOURCE)) {
			for (Property property : layout.properties()) {
				boolean isSource = property.javaName().equals(EventSources.SOURCE)
						|| (property.type().isJavaLangObject() && !members.containsKey(property.name())
								&& StateField.named(type, property.javaName()) == null);
				Object standIn = (isSource && property.member() instanceof AnnotatedParameter)
						? sources.standIn(property.type().getRawClass()) : null;
				if (standIn != null && filled.add(property.name())) {
					out.writeName(property.name()).writeEmbeddedObject(standIn);
				}
			}
		}
	}

}
