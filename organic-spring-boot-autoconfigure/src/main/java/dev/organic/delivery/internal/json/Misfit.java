package dev.organic.delivery.internal.json;

import java.util.ArrayDeque;
import java.util.Objects;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.exc.InvalidDefinitionException;

import org.springframework.core.KotlinDetector;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.plasma.internal.call.Failures;

/** Why JSON cannot become a class, or why what it became differs from what was sent. */
final class Misfit extends RuntimeException {

	private static final int MAX_STEPS = 16;

	private final ArrayDeque<String> path = new ArrayDeque<>();

	private final boolean undeclared;

	private @Nullable Class<?> owner;

	Misfit(String reason) {
		this(reason, null, false);
	}

	private Misfit(String reason, @Nullable Throwable cause, boolean undeclared) {
		super(reason, cause, false, false);
		this.undeclared = undeclared;
	}

	static Misfit of(JacksonException cause) {
		return of(cause, (cause instanceof InvalidDefinitionException invalid && invalid.getType() != null)
				? ". " + howToMake(invalid.getType().getRawClass()) : "");
	}

	static Misfit ofUsersCode(RuntimeException cause) {
		return new Misfit("its deserializer threw " + cause, cause, false);
	}

	static Misfit ofWriting(JacksonException cause) {
		return of(cause, ". Send plain data: ids in place of entities, and nothing that contains itself.");
	}

	private static Misfit of(JacksonException cause, String cure) {
		Misfit misfit = new Misfit(cause.getOriginalMessage() + cure, cause, false);
		cause.getPath()
			.forEach((step) -> misfit.path
				.add(Objects.requireNonNullElse(step.getPropertyName(), Integer.toString(step.getIndex()))));
		return misfit;
	}

	static String howToMake(Class<?> type) {
		return "Make it a record, or give it a @JsonCreator or a constructor without parameters." + kotlinCure(type);
	}

	static String kotlinCure(Class<?> type) {
		return KotlinDetector.isKotlinType(type) ? " For a Kotlin class, add jackson-module-kotlin." : "";
	}

	static Misfit undeclared(String name) {
		return new Misfit("it is a " + name + ", and stored data may name only a class that the code declares. "
				+ Origin.HOW_TO_DECLARE, null, true);
	}

	boolean isUndeclared() {
		return undeclared;
	}

	/** Notes the class whose field it is about, unless an inner one has been noted. */
	Misfit in(Class<?> type) {
		owner = (owner != null) ? owner : type;
		return this;
	}

	boolean isAtTop() {
		return path.isEmpty();
	}

	/** Adds the step that led to it, as the exception goes outward. */
	Misfit at(Object step) {
		path.addFirst(step.toString());
		return this;
	}

	/** Tells of it, after a fault such as "does not fit Order". */
	IllegalArgumentException refusal(Object chemical, String fault) {
		String field = path.stream()
			.filter((step) -> !step.isEmpty())
			.limit(MAX_STEPS)
			.map(Outline::shorten)
			.collect(Collectors.joining("."));
		return new IllegalArgumentException(
				Notation.oneLine("Chemical %s %s%s: %s".formatted(Failures.quoteType(chemical), fault,
						field.isEmpty() ? "" : " at the field '" + field + "'",
						getMessage() + ((owner != null)
								? " The field belongs to " + owner.getName() + "." + kotlinCure(owner) : ""))),
				getCause());
	}

}
