package dev.organic.actuate.internal;

import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.core.NestedRuntimeException;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.monitor.HeldCalls;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** Lists the calls that wait for their time, and the joins that are open, by reaction. */
public final class WaitReport {

	private static final int MAX_GROUPS = 1000;

	private final PlasmaParts plasma;

	private final ValueMasking masking;

	public WaitReport(PlasmaParts plasma, ValueMasking masking) {
		this.plasma = plasma;
		this.masking = masking;
	}

	/**
	 * Lists them.
	 * @param only a reaction's id, or null for all
	 * @param page of each reaction
	 */
	Listing list(SecurityContext caller, @Nullable String only, RequestedPage page) {
		boolean shown = masking.shows(caller);
		Function<Stream<Source>, List<Group>> groups = (sources) -> sources
			.filter((source) -> only == null || only.equals(source.id()))
			.map((source) -> group(source, page, shown))
			.filter((group) -> group.total() == null || group.total() > 0)
			.limit(MAX_GROUPS)
			.toList();
		Stream<Source> functions = plasma.functionJoins()
			.stream()
			.map((join) -> new Source(join.id(), join.open(), null,
					join.parts()
						.stream()
						.map((part) -> masking.showsAll(caller) ? part.toString() : typesOf(part))
						.toList()));
		return new Listing(groups.apply(sources(ReactionInfo::waits)),
				groups.apply(Stream.concat(sources(ReactionInfo::joins), functions)));
	}

	/** A function's pattern may hold data. */
	private static String typesOf(ChemicalPattern pattern) {
		Set<String> types = new TreeSet<>(PatternScope.types(pattern));
		return types.isEmpty() ? SanitizableData.SANITIZED_VALUE : String.join(" or ", types);
	}

	private Stream<Source> sources(Function<ReactionInfo, @Nullable HeldCalls> kind) {
		return plasma.monitor().reactions().stream().flatMap((reaction) -> {
			ReactionInfo.Description description = reaction.description();
			ReactionInfo.Wait rule = reaction.waitRule();
			HeldCalls held = kind.apply(reaction);
			return (description == null || held == null) ? Stream.empty()
					: Stream.of(new Source(reaction.id(), held, (rule != null) ? rule.inWords() : null,
							description.patterns().stream().map(Object::toString).toList()));
		});
	}

	private Group group(Source source, RequestedPage page, boolean shown) {
		try {
			long total = source.held().count();
			return new Group(source.id(), total, source.rule(),
					(total <= page.offset()) ? List.of()
							: source.held()
								.list(page.offset(), page.limit())
								.stream()
								.map((held) -> call(held, source.parts(), shown))
								.toList());
		}
		catch (NestedRuntimeException ex) {
			return new Group(source.id(), null, source.rule(), List.of());
		}
	}

	private Call call(HeldCalls.Held held, List<String> parts, boolean shown) {
		return new Call(ValueMasking.key(held.key(), masking.hidesNothing(held.chemicals(), shown)),
				held.chemicals().stream().map(Chemicals::typeOf).map(Outline::shorten).toList(),
				held.missing().stream().filter((part) -> part < parts.size()).map(parts::get).toList(),
				(held.until() < WaitRule.LAST_MILLIS) ? Instant.ofEpochMilli(held.until()) : null);
	}

	private record Source(String id, HeldCalls held, @Nullable String rule, List<String> parts) {
	}

	/** The reactions that have any. */
	public record Listing(List<Group> waits, List<Group> joins) implements OperationResponseBody {
	}

	/**
	 * Those of one reaction.
	 *
	 * @param total null if the database cannot be read
	 * @param rule how long the reaction's calls wait, if they do
	 */
	public record Group(String reaction, @Nullable Long total, @Nullable String rule, List<Call> entries) {
	}

	/**
	 * One wait or open join.
	 *
	 * @param has the types of its chemicals
	 * @param missing the patterns that a join still needs
	 * @param until when a wait is due, or a join runs out
	 */
	public record Call(@Nullable String key, List<String> has, List<String> missing, @Nullable Instant until) {
	}

}
