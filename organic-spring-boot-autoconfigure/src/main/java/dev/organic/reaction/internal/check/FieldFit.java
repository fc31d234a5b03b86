package dev.organic.reaction.internal.check;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.chemical.internal.field.FieldStep;

/** What the field that a setting names must be good for. */
enum FieldFit {

	KEY("key", FieldFit::canBeKey, "which cannot be a key",
			"A key is text, a number, an enum, a UUID, a time, or a small record of those."),

	AT("at", FieldFit::canBeMoment, "which is no moment with a zone",
			"Name an Instant, an OffsetDateTime, a ZonedDateTime, or text such as 2027-01-31T18:00:00Z.");

	private final String label;

	@SuppressWarnings("ImmutableEnumChecker")
	private final Predicate<Kind> serves;

	private final String reason;

	private final String advice;

	FieldFit(String label, Predicate<Kind> serves, String reason, String advice) {
		this.label = label;
		this.serves = serves;
		this.reason = reason;
		this.advice = advice;
	}

	String label() {
		return label;
	}

	/** Returns null if a chemical of one of the forms may have a field that serves. */
	@Nullable Fault of(FieldPath path, List<ChemicalForm> forms) {
		if (path.isType()) {
			return null;
		}
		List<Kind> kinds = forms.stream().map(ChemicalForm::fields).toList();
		String walked = "";
		for (FieldStep step : path.steps()) {
			List<Kind> inner = kinds.stream()
				.flatMap((owner) -> Kinds.inside(owner, step.step()).stream())
				.distinct()
				.toList();
			String owners = walked;
			if (inner.isEmpty()) {
				return Fault.ofAll(kinds, (owner) -> Kinds.lacks(owner, owners, step.step()));
			}
			kinds = inner;
			walked = walked.isEmpty() ? step.step() : walked + "." + step.step();
		}
		return Fault.ofAll(kinds, (kind) -> (kind.type() != Void.class && serves.test(kind)) ? null
				: new Fault(Kinds.causeFor(kind), Kinds.describe(kind, path.text()) + ", " + reason, advice));
	}

	private static boolean canBeKey(Kind kind) {
		return !(kind instanceof Kind.Fields) || Record.class.isAssignableFrom(kind.type())
				|| kind.type().isInterface();
	}

	private static boolean canBeMoment(Kind kind) {
		Class<?> type = kind.type();
		return kind instanceof Kind.Text && (type == Object.class || CharSequence.class.isAssignableFrom(type)
				|| type == Instant.class || type == OffsetDateTime.class || type == ZonedDateTime.class);
	}

}
