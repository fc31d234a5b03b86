package dev.organic.actuate.internal;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.util.StringUtils;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.MalformedPatternException;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.store.StoredChemical;
import dev.organic.plasma.internal.store.StoredChemicals;

/** Lists the stored chemicals. */
@Endpoint(id = "chemicals")
public class ChemicalsEndpoint {

	private final StoredChemicals store;

	private final PatternMatching matching;

	private final ValueMasking masking;

	public ChemicalsEndpoint(StoredChemicals store, PatternMatching matching, ValueMasking masking) {
		this.store = store;
		this.matching = matching;
		this.masking = masking;
	}

	@ReadOperation
	public Listing chemicals(@Nullable String pattern, @Nullable String offset, @Nullable String limit) {
		return list(null, pattern, offset, limit);
	}

	Listing list(@Nullable SecurityContext caller, @Nullable String pattern, @Nullable String offset,
			@Nullable String limit) {
		RequestedPage page = RequestedPage.of(offset, limit);
		boolean shown = masking.shows(caller);
		List<? extends StoredChemical> found = StringUtils.hasText(pattern) ? find(parse(pattern), shown)
				: store.all(Selector.EVERYTHING);
		return new Listing(found.size(),
				page.of(found)
					.map((stored) -> new Row(Outline.shorten(Chemicals.typeOf(stored.chemical())), stored.storedAt(),
							masking.fields(stored.chemical(), shown)))
					.toList());
	}

	private static ChemicalPattern parse(String pattern) {
		try {
			return ChemicalPattern.of(pattern);
		}
		catch (MalformedPatternException ex) {
			throw RefusalBody.of(String.valueOf(ex.getMessage()));
		}
	}

	/**
	 * A pattern such as {@code {pin: {$prefix: "1"}}} would give a hidden value away
	 * piece by piece, so it meets only what the caller may see.
	 */
	private List<? extends StoredChemical> find(ChemicalPattern pattern, boolean shown) {
		if (PatternScope.fields(pattern).isEmpty()) {
			return store.all(Selector.of(pattern));
		}
		if (!shown) {
			throw RefusalBody
				.of("Values are masked, so a pattern may test only the type. To search by fields, set management.endpoint.chemicals.show-values.");
		}
		// Tested one by one, so that no request makes the store build an index.
		Predicate<Object> matches = matching.testFor(Selector.of(pattern));
		return store.all(new Selector(Selector.EVERYTHING.patterns(),
				(chemical) -> PatternScope.admits(pattern, Chemicals.typeOf(chemical))
						&& matches.test(masking.sanitized(chemical))));
	}

	/** One page, and the number of all matches. */
	public record Listing(int total, List<Row> chemicals) implements OperationResponseBody {
	}

	/** One stored chemical. */
	public record Row(String type, Instant storedAt, Map<String, @Nullable Object> fields) {
	}

}
