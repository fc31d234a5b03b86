package dev.organic.actuate.internal;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.core.NestedRuntimeException;

import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.plasma.internal.monitor.HeldCalls;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** The calls that wait for their time, and the joins that are open, by reaction. */
public record WaitReport(List<Group> waits, List<Group> joins) implements OperationResponseBody {

	/**
	 * Makes one.
	 * @param only a reaction's id, or null for all
	 * @param page of each reaction
	 * @param keyOf gives a key as the caller may see it
	 */
	static WaitReport of(Collection<ReactionInfo> reactions, @Nullable String only, RequestedPage page,
			Function<HeldCalls.Held, @Nullable String> keyOf) {
		Function<Function<ReactionInfo, @Nullable HeldCalls>, List<Group>> groups = (kind) -> reactions.stream()
			.filter((reaction) -> reaction.description() != null && (only == null || only.equals(reaction.id())))
			.flatMap((reaction) -> Stream.ofNullable(kind.apply(reaction))
				.map((held) -> group(reaction, held, page, keyOf)))
			.filter((group) -> group.total() == null || group.total() > 0)
			.toList();
		return new WaitReport(groups.apply(ReactionInfo::waits), groups.apply(ReactionInfo::joins));
	}

	private static Group group(ReactionInfo reaction, HeldCalls held, RequestedPage page,
			Function<HeldCalls.Held, @Nullable String> keyOf) {
		List<ChemicalPattern> parts = Optional.ofNullable(reaction.description())
			.map(ReactionInfo.Description::patterns)
			.orElse(List.of());
		try {
			long total = held.count();
			return new Group(reaction.id(), total, reaction.waitRule(),
					(total <= page.offset()) ? List.of()
							: held.list(page.offset(), page.limit())
								.stream()
								.map((call) -> Call.of(call, keyOf.apply(call), parts))
								.toList());
		}
		catch (NestedRuntimeException ex) {
			return new Group(reaction.id(), null, reaction.waitRule(), List.of());
		}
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

		static Call of(HeldCalls.Held held, @Nullable String key, List<ChemicalPattern> parts) {
			return new Call(key, held.chemicals().stream().map(Chemicals::typeOf).map(Outline::shorten).toList(),
					held.missing()
						.stream()
						.filter((part) -> part < parts.size())
						.map((part) -> parts.get(part).toString())
						.toList(),
					(held.until() < WaitRule.LAST_MILLIS) ? Instant.ofEpochMilli(held.until()) : null);
		}

	}

}
