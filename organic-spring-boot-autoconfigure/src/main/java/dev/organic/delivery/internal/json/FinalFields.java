package dev.organic.delivery.internal.json;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;

import org.springframework.util.ReflectionUtils;

/**
 * Puts back the final fields that are written and that no constructor takes, such as an
 * event's id or time. One that the constructor has worked out alike is left as it is,
 * since it may be more than JSON can bring back.
 */
final class FinalFields {

	private final Map<Class<?>, List<FinalField>> byClass = new ConcurrentHashMap<>();

	private final WritingMapper writing;

	private final ReadingMapper reading;

	FinalFields(WritingMapper writing, ReadingMapper reading) {
		this.writing = writing;
		this.reading = reading;
	}

	boolean existIn(Class<?> type) {
		return !of(type).isEmpty();
	}

	private List<FinalField> of(Class<?> type) {
		if (type.isRecord()) {
			return List.of();
		}
		List<FinalField> known = byClass.get(type);
		if (known == null) {
			known = find(type);
			byClass.put(type, known);
		}
		return known;
	}

	private List<FinalField> find(Class<?> type) {
		try {
			ReadingMapper.Layout read = reading.layoutOf(reading.types().constructType(type));
			Map<String, WritingMapper.Property> written = writing.layoutOf(type).properties();
			List<FinalField> found = new ArrayList<>();
			for (StateField field : StateField.of(type)) {
				WritingMapper.Property property = written.get(field.name());
				if (property != null && !property.custom() && !field.passing()
						&& Modifier.isFinal(field.field().getModifiers()) && read.style() == ReadingMapper.Style.BEAN
						&& !read.byName().containsKey(property.writer().getName())) {
					found.add(new FinalField(field, property));
				}
			}
			return found;
		}
		catch (JacksonException ex) {
			return List.of();
		}
	}

	/**
	 * Fills an object that Jackson has built.
	 * @param own whether it is of the class that was sent. Another's field of that name
	 * may mean something else, so it is passed over if it does not fit.
	 */
	void fill(Object made, Map<String, @Nullable Object> json, Shape shape, ClassFiller filler, boolean own) {
		for (FinalField each : of(made.getClass())) {
			String name = each.property().writer().getName();
			try {
				if (json.containsKey(name) && !Objects.equals(json.get(name), jsonOf(each.property().read(made)))) {
					ReflectionUtils.setField(each.field().field(), made,
							filler.readMember(each.field().name(), json.get(name), shape.member(name),
									reading.types().constructType(each.field().field().getGenericType()), own));
				}
			}
			catch (Misfit ex) {
				if (own) {
					throw ex;
				}
			}
		}
	}

	private @Nullable Object jsonOf(@Nullable Object value) {
		String json = writing.json().writeValueAsString(Collections.singletonMap("value", value));
		return Objects.requireNonNull(JsonTree.parseObject(writing.json(), json)).get("value");
	}

	private record FinalField(StateField field, WritingMapper.Property property) {
	}

}
