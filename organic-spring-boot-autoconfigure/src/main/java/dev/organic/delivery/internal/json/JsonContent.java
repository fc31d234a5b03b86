package dev.organic.delivery.internal.json;

import java.lang.reflect.Type;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JavaType;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.UnreadableFieldException;
import dev.organic.delivery.internal.json.Origin.Form;
import dev.organic.delivery.internal.json.ReadingMapper.Strictness;
import dev.organic.delivery.internal.json.Shape.Bare;
import dev.organic.delivery.internal.json.Shape.Entries;
import dev.organic.delivery.internal.json.Shape.Instance;

/** One chemical's JSON with its shape, and the fields or the class that it is read as. */
final class JsonContent implements RestoredChemical.Content {

	private static final int MAX_NAMES = 256;

	private final Map<String, @Nullable Object> json;

	private final Shape shape;

	private final Origin origin;

	private final ChemicalMappers mappers;

	private final Originals originals;

	// Made without a lock. A race only makes them twice.
	private volatile @Nullable Fields fields;

	private volatile @Nullable Made made;

	private volatile @Nullable Consumer<Object> watcher;

	JsonContent(String type, Map<String, @Nullable Object> json, Shape shape, Source source, ChemicalMappers mappers,
			KnownClasses classes, Originals originals) {
		this.json = json;
		this.shape = shape;
		this.mappers = mappers;
		this.originals = originals;
		Form form = (shape instanceof Instance) ? Form.OBJECT
				: (shape instanceof Shape.Value) ? Form.TEXT
						: (shape instanceof Entries entries && !entries.chemical()) ? Form.MAP
								: (shape instanceof Entries || source == Source.FOREIGN) ? Form.CHEMICAL : Form.UNKNOWN;
		ClassMark mark = (shape instanceof Instance instance) ? instance.mark() : null;
		boolean known = source == Source.STORE && form != Form.UNKNOWN && !(mark != null && mark.isForeign());
		this.origin = new Origin(type, source, form, mark, known ? Set.of() : names(), classes);
	}

	/**
	 * Indexes keep an origin, so it holds a copy of bounded size, and nothing of the
	 * JSON.
	 */
	private Set<String> names() {
		Instance instance = (shape instanceof Instance object) ? object : null;
		Set<String> names = new HashSet<>();
		for (String name : ((instance != null) ? instance.complete(json) : json).keySet()) {
			if (names.size() < MAX_NAMES && name.length() <= MAX_NAMES) {
				names.add((instance != null) ? instance.javaName(name) : name);
			}
		}
		return names;
	}

	Map<String, @Nullable Object> json() {
		return json;
	}

	Shape shape() {
		return shape;
	}

	@Override
	public Origin ancestry() {
		return origin;
	}

	/**
	 * Read again when more classes are declared, as they are after the store is restored.
	 */
	@Override
	public Map<String, @Nullable Object> fields() {
		int declared = origin.classes().declared().size();
		Fields known = fields;
		if (known == null || known.declared() != declared) {
			known = new Fields(declared, readFields());
			fields = known;
		}
		return known.values();
	}

	/** Where the shape says nothing of a field, the class that was sent knows it best. */
	private Map<String, @Nullable Object> readFields() {
		boolean unexplained = json.keySet().stream().anyMatch((name) -> shape.member(name) == Bare.AS_WRITTEN);
		Object original = (unexplained || lacksAGetter()) ? instance() : null;
		if (shape == Bare.AS_WRITTEN && original == null) {
			return json;
		}
		Map<String, @Nullable Object> values = filler(Object.class, Strictness.DEFAULT_MISSING, false).values(false)
			.fields(json, shape);
		if (original != null) {
			Set<String> explained = json.keySet()
				.stream()
				.filter((name) -> shape.member(name) != Bare.AS_WRITTEN)
				.map((name) -> (shape instanceof Instance instance) ? instance.javaName(name) : name)
				.collect(Collectors.toSet());
			ClassShape own = ClassShape.of(original.getClass());
			for (String name : own.names()) {
				if (!explained.contains(name) && !mappers.sources().leavesOut(original.getClass(), name)) {
					putIfReadable(values, name, () -> own.read(name, original));
				}
			}
		}
		return values;
	}

	/** A pattern also sees a getter that Jackson is told to ignore. */
	private boolean lacksAGetter() {
		Class<?> type = origin.declaredClass();
		return type != null
				&& !mappers.writing().layoutOf(type).properties().keySet().containsAll(ClassShape.of(type).names());
	}

	private static void putIfReadable(Map<String, @Nullable Object> values, String name,
			Supplier<@Nullable Object> getter) {
		try {
			Object value = getter.get();
			if (value != null || !values.containsKey(name)) {
				values.put(name, value);
			}
		}
		catch (UnreadableFieldException ex) {
			// The JSON's value stays.
		}
	}

	@Override
	public @Nullable Object original() {
		return switch (origin.form()) {
			case TEXT -> origin.type();
			case MAP -> withType();
			default -> instance();
		};
	}

	private Map<String, @Nullable Object> withType() {
		Map<String, @Nullable Object> map = new LinkedHashMap<>(Map.of(Chemicals.TYPE, origin.type()));
		map.putAll(fields());
		return map;
	}

	private @Nullable Object instance() {
		Class<?> type = origin.declaredClass();
		if (type == null && origin.sentClass() == null && origin.source() != Source.REPLY) {
			List<Class<?>> counterparts = origin.plainCounterparts();
			type = (counterparts.size() == 1) ? counterparts.get(0) : null;
		}
		try {
			return (type != null) ? as(type) : null;
		}
		catch (Misfit ex) {
			return null;
		}
	}

	@Override
	public @Nullable Object watch(@Nullable Consumer<Object> listener) {
		watcher = listener;
		Made known = made;
		return (known != null) ? known.instance() : null;
	}

	/**
	 * Makes it the type, or one of its subclasses. All who take it as what was sent get
	 * one instance, as they would have before.
	 */
	Object as(Type target) {
		if ((target == String.class && origin.form() == Form.TEXT)
				|| (target == Map.class && origin.form() == Form.MAP)) {
			return Objects.requireNonNull(original());
		}
		Made known = made;
		if (known != null && (known.target().equals(target)
				|| (target instanceof Class<?> plain && plain.isInstance(known.instance())))) {
			return known.instance();
		}
		Object instance = read(target, false);
		return (known == null && origin.source() != Source.MEMORY && isWhatWasSent(instance.getClass()))
				? keep(target, instance) : instance;
	}

	private boolean isWhatWasSent(Class<?> type) {
		Class<?> sent = origin.sentClass();
		return (sent != null) ? sent == type
				: !Chemicals.isSchemaless(type) && ClassShape.of(type).type().equals(origin.type()) && origin.isA(type);
	}

	private Object keep(Type target, Object instance) {
		synchronized (this) {
			Made first = made;
			if (first != null) {
				return first.target().equals(target) ? first.instance() : instance;
			}
			made = new Made(target, instance);
		}
		Optional.ofNullable(watcher).ifPresent((listener) -> listener.accept(instance));
		return instance;
	}

	/** Makes a new instance. {@link ClassChoice} says what a sketch is. */
	Object read(Type target, boolean sketch) {
		JavaType type = mappers.javaNames().types().constructType(target);
		origin.classes().meet(type.getRawClass());
		Map<String, @Nullable Object> members = json;
		if (origin.form() == Form.MAP && origin.source() != Source.MEMORY && type.isMapLikeType()) {
			members = new LinkedHashMap<>(json);
			members.put(Chemicals.TYPE, origin.type());
		}
		Object instance = filler(target, strictnessFor(type.getRawClass()), sketch).readChemical(members, shape, origin,
				type);
		if (instance == null) {
			throw new Misfit("its deserializer returned null.");
		}
		return instance;
	}

	/**
	 * A chemical without a schema is held to the application's settings wherever it goes.
	 * Only one that may be older than a field of the class is not.
	 */
	private Strictness strictnessFor(Class<?> type) {
		if (origin.form() == Form.OBJECT) {
			return Strictness.DEFAULT_MISSING;
		}
		if (origin.source() == Source.MEMORY) {
			return Strictness.APPLICATION;
		}
		boolean older = (origin.form() == Form.UNKNOWN) ? !FieldOverlap.of(type, json.keySet()).isDisjoint()
				: origin.source() == Source.CALL
						|| (origin.source() == Source.STORE && FieldOverlap.of(type, json.keySet()).unknown() == 0);
		return older ? Strictness.DEFAULT_MISSING : Strictness.IGNORE_UNKNOWN;
	}

	private ClassFiller filler(Type target, Strictness strictness, boolean sketch) {
		return new ClassFiller(mappers, (origin.form() == Form.OBJECT) ? mappers.javaNames() : mappers.ownNames(),
				new ClassChoice(origin.classes(), origin.source(), target, originals, sketch), strictness);
	}

	private record Fields(int declared, Map<String, @Nullable Object> values) {
	}

	private record Made(Type target, Object instance) {
	}

}
