package dev.organic.delivery.internal.json;

import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;

import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.ClassShape;
import dev.organic.chemical.internal.field.Surrogates;
import dev.organic.delivery.internal.json.Shape.Entries;
import dev.organic.delivery.internal.json.Shape.Instance;
import dev.organic.plasma.internal.call.Failures;

/**
 * Writes a chemical that is to wait or travel, and makes sure that it will arrive whole:
 * it reads back what it has written, as the reader will, and compares. So it refuses no
 * class for how it looks, only a value that would really be lost.
 */
public final class ChemicalPacker {

	/** Kafka's default limit on a record lies this far above ours, and more. */
	private static final int HEADER_ROOM = 16_000;

	private final ChemicalJson json;

	private final KnownClasses classes;

	private final ShapeText shapes;

	ChemicalPacker(ChemicalJson json, KnownClasses classes, ShapeText shapes) {
		this.shapes = shapes;
		this.json = json;
		this.classes = classes;
	}

	/**
	 * Packs a chemical for one reaction.
	 * @param arguments gives what the reaction's parameters get of a chemical, by part
	 */
	public StoredJson forCall(Object chemical, Function<Object, Map<Integer, Object>> arguments, long maxBytes) {

		Map<Integer, Object> sent = isNotice(chemical) ? Map.of() : arguments.apply(chemical);
		return pack(chemical, json.write(chemical), Source.CALL, (payload) -> maxBytes, (restored) -> {
			Map<Integer, Object> arrived = sent.isEmpty() ? sent : arguments.apply(restored);
			if (!arrived.keySet().equals(sent.keySet())) {
				throw new Misfit(
						"it would match other patterns of the join than it does now. Match only on fields that its JSON has.");
			}
			sent.forEach((part, argument) -> new StateComparison(json.mappers()).compareArguments(argument,
					Objects.requireNonNull(arrived.get(part))));
		});
	}

	/** Packs a chemical for this application after a restart. */
	public StoredJson forStore(Object chemical, long maxBytes) {
		checkKnownToItsTakers(chemical, true);
		ChemicalJson.Written written = json.write(chemical);
		if (chemical instanceof RestoredChemical restored && restored.ancestry() instanceof Origin origin
				&& origin.source() != Source.STORE && origin.sentClass() == null
				&& written.shape() instanceof Instance instance) {
			written = new ChemicalJson.Written(written.payload(), written.json(),
					instance.withMark(instance.mark().asForeign()), written.originals());
		}
		return pack(chemical, written, Source.STORE, (payload) -> maxBytes,
				(restored) -> compareAsItself(chemical, restored));
	}

	/**
	 * Packs a chemical for other cells, which may declare any type arguments.
	 * @param shared whether this cell's other instances get it too
	 */
	public StoredJson forCells(Object chemical, boolean shared, int maxBytes) {
		if (shared) {
			checkKnownToItsTakers(chemical, false);
		}
		StoredJson packed = pack(chemical, json.write(chemical), Source.CELL, roomInRecord(maxBytes),
				(restored) -> compareAsItself(chemical, restored));
		return hasLostItsSource(chemical) ? withEmptySource(packed) : packed;
	}

	/** An answer is taken as data, so it is not held to its class. */
	public StoredJson forReply(Object reply, int maxBytes) {
		return pack(reply, json.write(reply), Source.REPLY, roomInRecord(maxBytes), (restored) -> {
		});
	}

	/** A notice holds whatever has failed, and no one is left to tell of a refusal. */
	private static boolean isNotice(Object chemical) {
		return Chemicals.typeOf(chemical).startsWith("plasma/");
	}

	private static ToLongFunction<String> roomInRecord(int maxBytes) {
		return (payload) -> HEADER_ROOM + (long) maxBytes - bytes(payload);
	}

	private static int bytes(String text) {
		return text.getBytes(StandardCharsets.UTF_8).length;
	}

	/**
	 * A shape that has no room is cut to its top, which serves if the check still passes.
	 */
	private StoredJson pack(Object chemical, ChemicalJson.Written written, Source source, ToLongFunction<String> room,
			Consumer<RestoredChemical> check) {
		String type = Chemicals.typeOf(chemical);
		if (Surrogates.hasLone(type)) {
			throw new IllegalArgumentException("Chemical " + Failures.quoteType(chemical)
					+ " cannot be stored, because its type has half a surrogate pair.");
		}
		String shape = (written.shape() != Shape.Bare.AS_WRITTEN) ? shapes.print(written.shape(), chemical.getClass())
				: null;
		boolean cut = shape != null && 3L * shape.length() > HEADER_ROOM
				&& bytes(shape) > room.applyAsLong(written.payload());
		StoredJson stored = new StoredJson(written.payload(),
				cut ? shapes.print(top(written.shape()), chemical.getClass()) : shape);
		boolean generic = source == Source.CELL && chemical.getClass().getTypeParameters().length > 0;
		try {
			check.accept(json.restore(type, written.json(), stored.shape(), source,
					generic ? written.originals().onlyClasses() : Originals.NONE));
			return stored;
		}
		catch (Misfit ex) {
			throw ex.refusal(chemical,
					("of %s would not arrive whole" + (cut ? ", being too large for all its classes to be noted," : ""))
						.formatted(ClassShape.of(chemical.getClass()).writtenClass().getName()));
		}
	}

	private static Shape top(Shape shape) {
		if (shape instanceof Instance instance) {
			return new Instance(instance.mark(), null, null, null, instance.names(), instance.omitted());
		}
		return new Entries(shape instanceof Entries entries && entries.chemical(), Shape.Bare.PLAIN,
				Shape.Bare.AS_WRITTEN, Map.of());
	}

	/** What came as JSON leaves as it came, so there is nothing to compare. */
	private void compareAsItself(Object chemical, RestoredChemical restored) {
		if (chemical instanceof RestoredChemical || isNotice(chemical)) {
			return;
		}
		Object sent = Proxies.target(chemical);
		new StateComparison(json.mappers()).compareArguments(sent, Chemicals.isSchemaless(sent.getClass()) ? restored
				: ((JsonContent) restored.content()).read(sent.getClass(), false));
	}

	/**
	 * A subclass that no code declares could not be made for those who take it as its
	 * supertype. A class with a {@code @ChemicalType} is found by that, so it is refused
	 * only where a reaction would be left without it.
	 * @param lookedUp whether any superclass counts, since a look-up may name it
	 */
	private void checkKnownToItsTakers(Object chemical, boolean lookedUp) {
		Class<?> own = Proxies.target(chemical).getClass();
		if (Chemicals.isSchemaless(own) || classes.markOf(own).above().isEmpty() || classes.isDeclared(own)) {
			return;
		}
		boolean named = ClassShape.of(own).isNamed();
		ClassMark.supertypes(own)
			.filter((supertype) -> !classes.reach(supertype).containsValue(own))
			.filter((supertype) -> classes.parameters().contains(supertype)
					? !named || KnownClasses.isConcrete(supertype)
					: lookedUp && !named && KnownClasses.isConcrete(supertype))
			.findFirst()
			.ifPresent((supertype) -> {
				throw Misfit.undeclared(own.getName())
					.refusal(chemical, "could not be taken as a " + supertype.getName() + " after a restart");
			});
	}

	private boolean hasLostItsSource(Object chemical) {
		return json.mappers().sources().leavesOut(chemical.getClass(), EventSources.SOURCE);
	}

	/** A cell that reads no shapes passes this to the event's constructor. */
	private static StoredJson withEmptySource(StoredJson packed) {
		String members = packed.payload().substring(1);
		return new StoredJson("{\"source\":{}" + (members.startsWith("}") ? "" : ",") + members, packed.shape());
	}

}
