package dev.organic.outbox;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

import org.springframework.context.annotation.Import;
import org.springframework.core.annotation.Order;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.outbox.DatabaseSuite.Effects;
import dev.organic.plasma.Halt;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.DeliveryPolicy;
import dev.organic.reaction.Reaction;

/** The same waits under each delivery, for {@link WaitSuite}. */
final class WaitingReactions {

	private WaitingReactions() {
	}

	@ChemicalType("order.placed")
	record Placed(int orderId, String note) {

	}

	@ChemicalType("order.paid")
	record Paid(long orderId) {

	}

	@Import(Helpers.class)
	record InMemory(Effects effects) {

		@Reaction(id = "unpaid", key = "orderId", after = "${test.after:30m}", unless = { "order.paid", "order.void" },
				delivery = Delivery.ASYNC)
		void unpaid(Placed order) {
			effects.add("unpaid " + order.orderId() + order.note());
		}

		@Reaction(pattern = "show", at = "starts", after = "-1h", delivery = Delivery.ASYNC)
		void remind(Chemical show) {
			effects.add("remind " + show.get("name"));
		}

		@Reaction(pattern = "job", key = "id", at = "due", delivery = Delivery.ASYNC)
		@DeliveryPolicy(lane = "jobs", attempts = 3, backoff = "1m")
		void job(Chemical job) {
			effects.add(Objects.requireNonNull(job.get("name")));
		}

		@Reaction(pattern = "urgent", key = "id", delivery = Delivery.ASYNC)
		@DeliveryPolicy(lane = "jobs", attempts = 2, backoff = "1h")
		void urgent(Chemical job) {
			effects.add(Objects.requireNonNull(job.get("name")));
		}

		@Reaction(id = "index", pattern = "edit", key = "doc", debounce = "10m", within = "25m", unless = "deleted",
				delivery = Delivery.ASYNC)
		void index(Chemical edit) {
			effects.add("index " + edit.get("doc") + edit.get("n"));
		}

		@Reaction(pattern = "beat", key = "device", after = "5m", unless = "beat", delivery = Delivery.ASYNC)
		void silent(Chemical beat) {
			effects.add("silent " + beat.get("n"));
		}

		@Reaction(pattern = { "boxed", "labelled" }, key = "id", within = "2h", after = "1h", unless = "recalled",
				delivery = Delivery.ASYNC)
		void ship(Chemical boxed, Chemical labelled) {
			effects.add("ship " + boxed.get("n") + labelled.get("n"));
		}

		@Reaction(pattern = { "booked", "seated" }, key = "id", at = "starts", delivery = Delivery.ASYNC)
		void board(List<Chemical> parts) {
			effects.add("board " + parts.get(0).get("id"));
		}

		@Reaction(pattern = { "left", "right" }, key = "id", debounce = "10m", delivery = Delivery.ASYNC)
		void pair(Chemical left, Chemical right) {
			effects.add("pair " + left.get("n") + right.get("n"));
		}

		@Reaction(pattern = "ticket", key = "id", at = "starts", unless = "ticket", delivery = Delivery.ASYNC)
		void ticket() {
			effects.add("ticket");
		}

		@Reaction(pattern = { "asked", "answered" }, key = "id", debounce = "1m", unless = "asked",
				delivery = Delivery.ASYNC)
		void round(Chemical asked, Chemical answered) {
			effects.add("round " + asked.get("n") + answered.get("n"));
		}

		@Reaction(pattern = "tick", delivery = Delivery.ASYNC)
		@DeliveryPolicy(rate = "1/h")
		void slowly(Chemical tick) {
			effects.add("slowly");
		}

	}

	@Import(Helpers.class)
	record Durable(Effects effects) {

		@Reaction(id = "unpaid", key = "orderId", after = "${test.after:30m}", unless = { "order.paid", "order.void" },
				delivery = Delivery.DURABLE)
		void unpaid(Placed order) {
			effects.add("unpaid " + order.orderId() + order.note());
		}

		@Reaction(pattern = "show", at = "starts", after = "-1h", delivery = Delivery.DURABLE)
		void remind(Chemical show) {
			effects.add("remind " + show.get("name"));
		}

		@Reaction(pattern = "job", key = "id", at = "due", delivery = Delivery.DURABLE)
		@DeliveryPolicy(lane = "jobs", attempts = 3, backoff = "1m")
		void job(Chemical job) {
			effects.add(Objects.requireNonNull(job.get("name")));
		}

		@Reaction(pattern = "urgent", key = "id", delivery = Delivery.DURABLE)
		@DeliveryPolicy(lane = "jobs", attempts = 2, backoff = "1h")
		void urgent(Chemical job) {
			effects.add(Objects.requireNonNull(job.get("name")));
		}

		@Reaction(id = "index", pattern = "edit", key = "doc", debounce = "10m", within = "25m", unless = "deleted",
				delivery = Delivery.DURABLE)
		void index(Chemical edit) {
			effects.add("index " + edit.get("doc") + edit.get("n"));
		}

		@Reaction(pattern = "beat", key = "device", after = "5m", unless = "beat", delivery = Delivery.DURABLE)
		void silent(Chemical beat) {
			effects.add("silent " + beat.get("n"));
		}

		@Reaction(pattern = { "boxed", "labelled" }, key = "id", within = "2h", after = "1h", unless = "recalled",
				delivery = Delivery.DURABLE)
		void ship(Chemical boxed, Chemical labelled) {
			effects.add("ship " + boxed.get("n") + labelled.get("n"));
		}

		@Reaction(pattern = { "booked", "seated" }, key = "id", at = "starts", delivery = Delivery.DURABLE)
		void board(List<Chemical> parts) {
			effects.add("board " + parts.get(0).get("id"));
		}

		@Reaction(pattern = { "left", "right" }, key = "id", debounce = "10m", delivery = Delivery.DURABLE)
		void pair(Chemical left, Chemical right) {
			effects.add("pair " + left.get("n") + right.get("n"));
		}

		@Reaction(pattern = "ticket", key = "id", at = "starts", unless = "ticket", delivery = Delivery.DURABLE)
		void ticket() {
			effects.add("ticket");
		}

		@Reaction(pattern = { "asked", "answered" }, key = "id", debounce = "1m", unless = "asked",
				delivery = Delivery.DURABLE)
		void round(Chemical asked, Chemical answered) {
			effects.add("round " + asked.get("n") + answered.get("n"));
		}

		@Reaction(pattern = "tick", delivery = Delivery.DURABLE)
		@DeliveryPolicy(rate = "1/h")
		void slowly(Chemical tick) {
			effects.add("slowly");
		}

	}

	/** Reactions that come before those that wait. */
	record Helpers(Plasma plasma, Effects effects) {

		static final Map<String, Runnable> STEPS = new ConcurrentHashMap<>();

		static volatile CompletableFuture<Object> pending;

		@Order(0)
		@Reaction("{note: {$exists: true}}")
		Object first(Chemical chemical) {
			Runnable step = STEPS.remove(chemical.get("note", String.class));
			if (step != null) {
				step.run();
			}
			return "halt".equals(chemical.get("note")) ? Halt.with("halted")
					: "pending".equals(chemical.get("note")) ? pending : null;
		}

		@Reaction(pattern = "{type: {$in: [plasma/joinExpired, plasma/reactionFailed]}}", delivery = Delivery.DURABLE)
		void notice(Chemical notice) {
			effects.add(notice.type());
		}

	}

}
