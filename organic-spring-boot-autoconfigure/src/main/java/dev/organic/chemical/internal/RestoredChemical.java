package dev.organic.chemical.internal;

import java.util.AbstractMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.internal.field.AliasedFields;
import dev.organic.chemical.internal.field.Ancestry;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;

/**
 * A chemical read back from a table or a topic. It stands for what was sent: it matches
 * the same patterns, classes included, and becomes an instance only for a caller that
 * names a class.
 */
public final class RestoredChemical extends FieldCarrier implements Ancestry.Bearer {

	private final Content content;

	public RestoredChemical(String type, Content content) {
		super(type, new FieldsOnDemand(content), null);
		this.content = content;
	}

	/** Whether a chemical is an instance of the class, or was one when it was sent. */
	public static boolean isOrWas(Class<?> type, @Nullable Object chemical) {
		return (chemical instanceof RestoredChemical restored) ? restored.ancestry().isA(type)
				: type.isInstance(chemical);
	}

	/**
	 * Returns what a restored chemical was, where that is known, and any other as it is.
	 */
	public static Object asSent(Object chemical) {
		return (chemical instanceof RestoredChemical restored)
				? Objects.requireNonNullElseGet(restored.content.original(), () -> Chemical.from(restored)) : chemical;
	}

	public Content content() {
		return content;
	}

	@Override
	public Ancestry ancestry() {
		return content.ancestry();
	}

	@Override
	public String toString() {
		return Notation.print(Outline.withType(this));
	}

	/** What was read. */
	public interface Content {

		/** Never throws, and is cheap after the first call. */
		Map<String, @Nullable Object> fields();

		Ancestry ancestry();

		/** Returns what was sent, if a reaction declares its class. */
		@Nullable Object original();

		/**
		 * Tells a listener, in place of any earlier one, of the instance that is handed
		 * out as what was sent. Returns that instance if there is one already.
		 */
		@Nullable Object watch(@Nullable Consumer<Object> listener);

	}

	/** Most restored chemicals become an instance, and no one reads their fields. */
	private static final class FieldsOnDemand extends AbstractMap<String, @Nullable Object> implements AliasedFields {

		private final Content content;

		FieldsOnDemand(Content content) {
			this.content = content;
		}

		@Override
		public @Nullable Object get(@Nullable Object name) {
			return content.fields().get(name);
		}

		@Override
		public boolean containsKey(@Nullable Object name) {
			return content.fields().containsKey(name);
		}

		@Override
		public Set<String> aliases() {
			return AliasedFields.of(content.fields());
		}

		@Override
		public Set<Entry<String, @Nullable Object>> entrySet() {
			return content.fields().entrySet();
		}

	}

}
