package dev.organic.chemical.internal.field;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

/**
 * Copies a chemical into maps, lists and plain values that are safe to print: bounded in
 * size and depth, free of cycles, and made even when a getter throws.
 */
public final class Outline {

	static final String CYCLE = "(cycle)";

	private static final int MAX_DEPTH = 8;

	private static final int MAX_MEMBERS = 100;

	private static final int MAX_VALUES = 1000;

	private static final int MAX_TEXT = 2000;

	private static final int MAX_TOTAL_TEXT = 20_000;

	private static final String CUT = "...";

	private final Set<Object> ancestors = Collections.newSetFromMap(new IdentityHashMap<>());

	private final Mask mask;

	private int values;

	private int characters;

	private Outline(Mask mask) {
		this.mask = mask;
	}

	/** Outlines any value. */
	public static @Nullable Object of(@Nullable Object value) {
		return new Outline(Mask.NONE).value("", value, 0);
	}

	/** Outlines the fields of a chemical, showing each through the mask. */
	public static Map<String, @Nullable Object> fields(Object chemical, Mask mask) {
		Outline outline = new Outline(mask);
		Object target = FieldCarrier.unwrap(chemical);
		outline.ancestors.add(target);
		try {
			return outline.members("", target, 0, true);
		}
		catch (RuntimeException ex) {
			return Collections.singletonMap(CUT, unreadable(ex));
		}
	}

	/** Outlines a chemical with its type first. */
	public static Map<String, @Nullable Object> withType(Object chemical) {
		return typed(Chemicals.typeOf(chemical), fields(chemical, Mask.NONE));
	}

	private static Map<String, @Nullable Object> typed(String type, Map<String, @Nullable Object> fields) {
		return Chemicals.typed(shorten(type), fields);
	}

	private @Nullable Object value(String path, @Nullable Object given, int depth) {
		values++;
		Object key = PlainValues.key(given);
		if (given == null || key != null) {
			return (given == null) ? null : (key instanceof String || key instanceof Double) ? text(key.toString())
					: plain(given, Objects.requireNonNull(key));
		}
		Object value = FieldCarrier.unwrap(given);
		if (depth >= MAX_DEPTH) {
			return CUT;
		}
		if (!ancestors.add(value)) {
			return CYCLE;
		}
		try {
			if (given instanceof FieldCarrier carrier) {
				return typed(carrier.type, members(path, value, depth, true));
			}
			List<?> elements = PlainValues.elements(value);
			if (elements != null) {
				return elements(path, elements, depth);
			}
			return isOpaque(value) ? text(describe(value)) : members(path, value, depth, false);
		}
		finally {
			ancestors.remove(value);
		}
	}

	private Object plain(Object value, Object key) {
		if (value instanceof BigDecimal || value instanceof BigInteger) {
			return (value.toString().length() > MAX_TEXT) ? text(value.toString()) : value;
		}
		return value.getClass().getPackageName().equals("java.lang") ? value : key;
	}

	/**
	 * The getters of such objects may block, consume a stream, or lead to the whole
	 * application.
	 */
	static boolean isOpaque(Object value) {
		return !(value instanceof Map<?, ?> || value instanceof Record) && (value instanceof Throwable
				|| value instanceof AutoCloseable || value instanceof Future<?> || value instanceof ClassLoader
				|| value.getClass().getName().startsWith("java.") || value.getClass().getName().startsWith("sun."));
	}

	private Map<String, @Nullable Object> members(String path, Object owner, int depth, boolean root) {
		Map<?, ?> source = (owner instanceof FieldCarrier) ? Chemicals.fieldsOf(owner)
				: (owner instanceof Map<?, ?> map) ? map : ClassShape.of(owner.getClass()).getters();
		Map<String, @Nullable Object> members = new LinkedHashMap<>();
		int seen = 0;
		for (Map.Entry<?, ?> entry : source.entrySet()) {
			if (isFull(seen++)) {
				members.put(CUT, (source.size() - seen + 1) + " more");
				break;
			}
			String name = text(FieldStep.nameOf(entry.getKey()));
			if (!(root && owner instanceof Map<?, ?> && name.equals(Chemicals.TYPE))) {
				members.put(name,
						member(path.isEmpty() ? name : path + "." + name,
								() -> (entry.getValue() instanceof PropertyGetter getter) ? getter.read(owner)
										: entry.getValue(),
								depth));
			}
		}
		return members;
	}

	private List<@Nullable Object> elements(String path, List<?> source, int depth) {
		List<@Nullable Object> elements = new ArrayList<>();
		for (Object element : source) {
			if (isFull(elements.size())) {
				elements.add(CUT + " " + (source.size() - elements.size()) + " more");
				break;
			}
			elements.add(member(path + "[" + elements.size() + "]", () -> element, depth));
		}
		return elements;
	}

	private @Nullable Object member(String path, Supplier<@Nullable Object> reader, int depth) {
		try {
			return value(path, mask.show(path, PlainValues.present(reader.get())), depth + 1);
		}
		catch (RuntimeException | AssertionError | LinkageError | StackOverflowError ex) {
			return unreadable(ex);
		}
	}

	/** Leaves the message out: it may quote a value that is masked. */
	static String unreadable(Throwable failure) {
		Throwable cause = (failure instanceof UnreadableFieldException) ? Objects.requireNonNull(failure.getCause())
				: failure;
		return "(unreadable: " + cause.getClass().getSimpleName() + ")";
	}

	private boolean isFull(int members) {
		return members == MAX_MEMBERS || values >= MAX_VALUES || characters >= MAX_TOTAL_TEXT;
	}

	private String text(String text) {
		String shortened = shorten(text);
		characters += shortened.length();
		return shortened;
	}

	static String describe(Object value) {
		try {
			return String.valueOf(value);
		}
		catch (RuntimeException | StackOverflowError ex) {
			return unreadable(ex);
		}
	}

	public static String shorten(String text) {
		return shorten(text, MAX_TEXT);
	}

	public static String shorten(String text, int limit) {
		if (text.length() <= limit) {
			return text;
		}
		return text.substring(0, Character.isHighSurrogate(text.charAt(limit - 1)) ? limit - 1 : limit) + CUT;
	}

	/** Replaces values that must not be shown. */
	@FunctionalInterface
	public interface Mask {

		Mask NONE = (path, value) -> value;

		@Nullable Object show(String path, @Nullable Object value);

	}

}
