package dev.organic.delivery;

import java.util.function.Consumer;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * The beans of {@link HiddenAdviceTests}, which loads each of them once as it is and once
 * woven.
 */
public final class HiddenReactions {

	private HiddenReactions() {
	}

	public static class Served {

		@Autowired
		private Consumer<Chemical> body;

		@Transactional(isolation = Isolation.REPEATABLE_READ, timeout = 30)
		@Reaction(pattern = "DURABLE.shaped", delivery = Delivery.DURABLE)
		public void durable(Chemical chemical) {
			body.accept(chemical);
		}

		@Transactional(isolation = Isolation.REPEATABLE_READ, timeout = 30)
		@Reaction(pattern = "AFTER_COMMIT.shaped", delivery = Delivery.AFTER_COMMIT)
		public void afterCommit(Chemical chemical) {
			body.accept(chemical);
		}

		@Transactional(propagation = Propagation.REQUIRES_NEW)
		@Reaction(pattern = "REQUIRES_NEW", delivery = Delivery.AFTER_COMMIT)
		public void requiresNew(Chemical chemical) {
			body.accept(chemical);
		}

		@Transactional(propagation = Propagation.NESTED)
		@Reaction(pattern = "NESTED", delivery = Delivery.AFTER_COMMIT)
		public void nested(Chemical chemical) {
			body.accept(chemical);
		}

		@Transactional(propagation = Propagation.NOT_SUPPORTED)
		@Reaction(pattern = "NOT_SUPPORTED", delivery = Delivery.AFTER_COMMIT)
		public void notSupported(Chemical chemical) {
			body.accept(chemical);
		}

		@Transactional(propagation = Propagation.NEVER)
		@Reaction(pattern = "NEVER", delivery = Delivery.AFTER_COMMIT)
		public void never(Chemical chemical) {
			body.accept(chemical);
		}

		@Transactional
		@Reaction("inline")
		public void inline(Chemical chemical) {
			body.accept(chemical);
		}

	}

	@Transactional(propagation = Propagation.REQUIRES_NEW)
	public static class OwnTransaction {

		@Autowired
		private Consumer<Chemical> body;

		@Reaction(id = "own", pattern = "own", delivery = Delivery.DURABLE)
		public void on(Chemical chemical) {
			body.accept(chemical);
		}

	}

	public static class Savepoint {

		@Autowired
		private Consumer<Chemical> body;

		@Transactional(propagation = Propagation.NESTED)
		@Reaction(pattern = "savepoint", delivery = Delivery.DURABLE)
		public void on(Chemical chemical) {
			body.accept(chemical);
		}

	}

	public static class NoTransaction {

		@Transactional(propagation = Propagation.NEVER)
		@Reaction(pattern = "never", delivery = Delivery.DURABLE)
		public void on() {
		}

	}

	public static class Asynchronous {

		@Async
		@Transactional
		@Reaction(pattern = "asynchronous", delivery = Delivery.DURABLE)
		public void on() {
		}

	}

	/** Spring's aspect leaves this method alone, since it is not public. */
	@Transactional(propagation = Propagation.REQUIRES_NEW)
	public static class NotWoven {

		@Autowired
		private Consumer<Chemical> body;

		@Reaction(pattern = "notWoven", delivery = Delivery.AFTER_COMMIT)
		void on(Chemical chemical) {
			body.accept(chemical);
		}

	}

}
