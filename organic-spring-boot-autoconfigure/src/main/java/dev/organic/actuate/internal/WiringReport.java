package dev.organic.actuate.internal;

import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.OperationResponseBody;

import dev.organic.cell.internal.OrganelleRoster;
import dev.organic.gene.Genes;
import dev.organic.plasma.internal.monitor.Participant;
import dev.organic.plasma.internal.monitor.Participants;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** What talks to what, at one moment. It holds no chemical's values. */
public record WiringReport(List<Member> organelles, List<Subscriber> reactions, List<Gene> genes, List<String> routes,
		List<String> cells, List<OpenJoins> openJoins, List<Unhandled> unhandled,
		List<Flow> flow) implements OperationResponseBody {

	static WiringReport of(PlasmaMonitor monitor, OrganelleRoster roster, List<Genes.Gene> genes) {
		List<ReactionInfo> reactions = monitor.reactions()
			.stream()
			.filter((reaction) -> reaction.description() != null || (reaction == reaction.participant().functions()
					&& reaction.participant().isPresent() && reaction.calls() > 0))
			.toList();
		return new WiringReport(
				roster.members()
					.stream()
					.map((member) -> new Member(member.participant().name(), member.branch(), member.type().getName(),
							senderOf(member.participant())))
					.toList(),
				reactions.stream().map(Subscriber::of).toList(),
				genes.stream().map((gene) -> new Gene(gene.name(), gene.fromDna() ? "dna" : "runtime")).toList(),
				present(monitor, Participant.Kind.ROUTE), present(monitor, Participant.Kind.CELL),
				reactions.stream()
					.flatMap((reaction) -> Stream.ofNullable(reaction.openJoins())
						.map((open) -> new OpenJoins(reaction.id(), count(open))))
					.toList(),
				monitor.tallies()
					.stream()
					.filter((tally) -> tally.unhandled() > 0)
					.map((tally) -> new Unhandled(tally.type(), tally.unhandled()))
					.sorted(Comparator.comparing(Unhandled::type))
					.toList(),
				flow(monitor.participants(), reactions));
	}

	/**
	 * Durable joins are counted in the database, and the rest of the picture is wanted
	 * most when that is down.
	 */
	private static @Nullable Long count(LongSupplier open) {
		try {
			return open.getAsLong();
		}
		catch (RuntimeException ex) {
			return null;
		}
	}

	static @Nullable String senderOf(Participant organelle) {
		return organelle.reactions()
			.stream()
			.map(ReactionInfo::id)
			.filter((id) -> id.startsWith("synapse:"))
			.findFirst()
			.orElse(null);
	}

	private static List<String> present(PlasmaMonitor monitor, Participant.Kind kind) {
		return monitor.participants()
			.all()
			.stream()
			.filter((participant) -> participant.kind() == kind && participant.isPresent())
			.map(Participant::name)
			.toList();
	}

	private static List<Flow> flow(Participants participants, List<ReactionInfo> reactions) {
		Map<List<Object>, Flow> flows = new LinkedHashMap<>();
		for (Participant sender : participants.all()) {
			String only = sender.recipient();
			for (String type : sender.declared()) {
				reactions.stream()
					.filter((reaction) -> reaction.takes(type)
							&& (only == null || only.equalsIgnoreCase(reaction.participant().name())))
					.forEach((reaction) -> add(flows, sender, type, reaction, true, 0));
			}
		}
		for (ReactionInfo reaction : reactions) {
			reaction.edges()
				.forEach((edge) -> add(flows, participants.get(edge.sender()), edge.tally().type(), reaction, false,
						edge.calls()));
		}
		return List.copyOf(flows.values());
	}

	private static void add(Map<List<Object>, Flow> flows, Participant from, String type, ReactionInfo reaction,
			boolean declared, long count) {
		Participant to = reaction.participant();
		ReactionInfo.Description description = reaction.description();
		flows.merge(List.of(from, type, to),
				new Flow(from.name(), kind(from), type, to.name(), kind(to), declared, count,
						List.of((description != null) ? description.delivery() : ReactionInfo.Description.INLINE)),
				(a, b) -> new Flow(a.from(), a.fromKind(), type, a.to(), a.toKind(), a.declared() || b.declared(),
						a.count() + b.count(),
						Stream.concat(a.deliveries().stream(), b.deliveries().stream()).distinct().toList()));
	}

	static String kind(Participant participant) {
		return participant.kind().name().toLowerCase(Locale.ROOT);
	}

	/**
	 * One organelle.
	 *
	 * @param sender the id under which a synapse has its rows in the outbox
	 */
	public record Member(String name, String branch, @JsonProperty("class") String type, @Nullable String sender) {
	}

	/**
	 * One reaction. A deferred one counts a call when it is handed the chemical, and a
	 * failure for each attempt.
	 *
	 * @param policy null unless it is ASYNC or DURABLE
	 * @param lastError the class that was thrown, and never its message
	 * @param runs how often this instance has begun one of its durable calls
	 */
	public record Subscriber(String id, String owner, String ownerKind, List<String> patterns, String delivery,
			int order, long calls, long failures, @Nullable Map<String, @Nullable Object> policy,
			@Nullable Long secondsSinceFailure, @Nullable String lastError, long runs) {

		static Subscriber of(ReactionInfo reaction) {
			ReactionInfo.Description description = Objects.requireNonNullElse(reaction.description(),
					ReactionInfo.Description.inline(List.of()));
			return new Subscriber(reaction.id(), reaction.participant().name(), kind(reaction.participant()),
					description.patterns().stream().map(Object::toString).toList(), description.delivery(),
					description.order(), reaction.calls(), reaction.failures(), reaction.policy(),
					Optional.ofNullable(reaction.sinceLastFailure()).map(Duration::toSeconds).orElse(null),
					reaction.lastErrorClass(), reaction.runs());
		}

	}

	/** One gene. Its triggers and counts are among the reactions. */
	public record Gene(String name, String origin) {
	}

	/** The keys that wait in one keyed join; null if they cannot be counted. */
	public record OpenJoins(String reaction, @Nullable Long open) {
	}

	/** The emits of one type that nothing reacted to. */
	public record Unhandled(String type, long count) {
	}

	/** One type from one sender to one recipient, with the calls that it has caused. */
	public record Flow(String from, String fromKind, String type, String to, String toKind, boolean declared,
			long count, List<String> deliveries) {
	}

}
