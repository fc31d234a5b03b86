package dev.organic.delivery.internal.json;

import java.lang.reflect.Type;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.ResolvableType;
import org.springframework.core.ResolvableTypeProvider;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.Surrogates;
import dev.organic.plasma.internal.Bindable;
import dev.organic.plasma.internal.ChemicalConverter;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.UnfitChemicalException;

/**
 * Converts chemicals with the application's Jackson mapper, which is asked for only when
 * one is first needed. A conversion in memory takes the same way as one after a table or
 * a topic, through JSON and its {@link Shape}, so the two cannot differ.
 */
public final class ChemicalJson implements ChemicalConverter {

	private final KnownClasses classes = new KnownClasses();

	private final ShapeText shapes = new ShapeText();

	private final ChemicalPacker packer = new ChemicalPacker(this, classes, shapes);

	private final SingletonSupplier<JsonMapper> mapper;

	private final SingletonSupplier<ChemicalMappers> mappers;

	public ChemicalJson(Supplier<JsonMapper> applicationMapper, ConfigurableListableBeanFactory beans) {
		this.mapper = SingletonSupplier.of(() -> {
			JsonMapper.Builder builder = applicationMapper.get().rebuild().addModule(ChemicalModule.create());
			return builder.annotationIntrospector(new JavaNames(builder.annotationIntrospector())).build();
		});
		this.mappers = SingletonSupplier.of(() -> ChemicalMappers.of(mapper.obtain(), new EventSources(beans)));
	}

	/** The application's mapper, which also knows fields by their Java names. */
	public JsonMapper mapper() {
		return mapper.obtain();
	}

	ChemicalMappers mappers() {
		return mappers.obtain();
	}

	public ChemicalPacker packer() {
		return packer;
	}

	/** Lets stored data choose a parameter's class, and those that it leads to. */
	public void declare(Type parameter) {
		classes.declare(parameter);
	}

	/** Lists what a type shows of values that could not be stored whole. */
	public List<String> faultsOf(Type type) {
		return ClassFaults.of(type, mappers(), classes);
	}

	/**
	 * Whether a reaction declares another class that has this one's simple name as its
	 * type.
	 */
	public boolean hasDeclaredNamesake(Class<?> type) {
		return classes.metAs(ClassShape.of(type).type())
			.stream()
			.anyMatch((other) -> other != type && !ClassShape.of(other).isNamed() && classes.isDeclared(other));
	}

	/** Whether a class has no field that another lacks. */
	public static boolean isViewOf(Class<?> view, Class<?> other) {
		return FieldOverlap.of(view, ClassShape.of(other).names()).missing() == 0;
	}

	@Override
	public Object convert(Object chemical, Type target) {
		if (chemical instanceof Bindable own) {
			return own.bind(target);
		}
		try {
			if (chemical instanceof RestoredChemical restored) {
				return contentOf(restored).as(target);
			}
			Written written = write(chemical);
			return new JsonContent(Chemicals.typeOf(chemical), written.json(), written.shape(), Source.MEMORY,
					mappers(), classes, written.originals())
				.as(target);
		}
		catch (Misfit ex) {
			IllegalArgumentException refusal = ex.refusal(chemical, "does not fit " + target.getTypeName());
			throw (chemical instanceof RestoredChemical) ? new UnfitChemicalException(chemical, refusal) : refusal;
		}
	}

	/**
	 * Tests a restored chemical as the instance of a generic class that it was. One that
	 * cannot be made for any reason but an undeclared class passes, so that its
	 * conversion tells of the fault.
	 * @param fits whether an instance has the wanted type arguments
	 * @param mayFit whether it could, if the maps in it are another cell's objects
	 */
	public boolean hasTypeArguments(RestoredChemical chemical, ResolvableType wanted, Predicate<Object> fits,
			Predicate<Object> mayFit) {
		// One that was typed in, to be explained, tells nothing of its type arguments.
		if (!(chemical.content() instanceof JsonContent content)) {
			return true;
		}
		Origin origin = content.ancestry();
		try {
			Object sketch = (origin.mark() != null) ? content.read(wanted.toClass(), true) : null;
			if (sketch == null || fits.test(sketch)) {
				return true;
			}
			if (!mayFit.test(sketch)) {
				return false;
			}
		}
		catch (Misfit ex) {
			if (!ex.isUndeclared() || ex.isAtTop()) {
				return true;
			}
		}
		return origin.source() != Source.STORE && isViewOf(wanted, content);
	}

	/**
	 * A chemical that tells its type arguments is held to them, and not to its fields.
	 */
	private boolean isViewOf(ResolvableType wanted, JsonContent content) {
		String reason = "it names a type argument that this application does not know.";
		try {
			if (!ResolvableTypeProvider.class.isAssignableFrom(wanted.toClass())) {
				var unused = content.read(wanted.getType(), true);
				return true;
			}
		}
		catch (Misfit ex) {
			reason = "what it holds is of no class that this application knows, and has other fields.";
		}
		classes.warn("Chemical " + Failures.quoteType(content.ancestry().type()) + " is not taken as " + wanted + ": "
				+ reason);
		return false;
	}

	/**
	 * Says why a reaction that perhaps should take a restored chemical cannot, if one
	 * does.
	 */
	public Optional<String> doubtAbout(RestoredChemical chemical) {
		return classes.parameters()
			.stream()
			.map(contentOf(chemical).ancestry()::doubtAbout)
			.filter(Objects::nonNull)
			.min(Comparator.naturalOrder());
	}

	private static JsonContent contentOf(RestoredChemical chemical) {
		return (JsonContent) chemical.content();
	}

	Written write(Object chemical) {
		if (chemical instanceof RestoredChemical restored) {
			JsonContent content = contentOf(restored);
			return new Written(JsonTree.print(ShapeText.JSON, content.json()), content.json(), content.shape(),
					Originals.NONE);
		}
		try {
			JsonMapper writer = mappers().writing().json();
			String payload = writer.writeValueAsString(
					Chemicals.isSchemaless(chemical.getClass()) ? Chemicals.fieldsOf(chemical) : chemical);
			Map<String, @Nullable Object> json = JsonTree.parseObject(writer, payload);
			if (json == null) {
				throw new IllegalArgumentException("Chemical " + Failures.quoteType(chemical)
						+ " cannot be stored or converted, because its JSON is not an object. Wrap it in a record.");
			}
			ShapeTracer tracer = new ShapeTracer(mappers(), classes);
			return new Written(Surrogates.escapeLone(payload), json, tracer.ofChemical(chemical, json),
					tracer.originals());
		}
		catch (JacksonException ex) {
			throw Misfit.ofWriting(ex)
				.refusal(chemical, "of " + ClassShape.of(chemical.getClass()).writtenClass().getName()
						+ " cannot be written as JSON");
		}
	}

	/** Reads what a {@link ChemicalPacker} wrote, or an earlier release, or anyone. */
	public RestoredChemical read(String type, StoredJson stored, Source source) {
		try {
			Map<String, @Nullable Object> json = JsonTree.parseObject(mappers().writing().json(), stored.payload());
			if (json == null) {
				throw new Misfit("it is another JSON value, or several.");
			}
			return restore(type, json, stored.shape(), source, Originals.NONE);
		}
		catch (JacksonException | Misfit ex) {
			throw ((ex instanceof JacksonException malformed) ? Misfit.of(malformed) : (Misfit) ex).refusal(type,
					"is not stored as a JSON object");
		}
	}

	RestoredChemical restore(String type, Map<String, @Nullable Object> json, @Nullable String shape, Source source,
			Originals originals) {
		return new RestoredChemical(type, new JsonContent(type, json,
				(shape != null) ? shapes.read(shape) : Shape.Bare.AS_WRITTEN, source, mappers(), classes, originals));
	}

	/** A chemical's payload, as text and as a tree. */
	record Written(String payload, Map<String, @Nullable Object> json, Shape shape, Originals originals) {
	}

}
