package dev.organic.outbox;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;

import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.chemical.Chemical;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * Durable reactions whose behaviour a test sets. Instances share one script, so it sees
 * the calls of them all.
 */
final class ScriptedCalls {

	/** Each call's {@code what}, as it begins. */
	final List<String> begun = new CopyOnWriteArrayList<>();

	final List<Chemical> notices = new CopyOnWriteArrayList<>();

	/** By each call's {@code what}, the transaction of its latest run. */
	final Map<String, Object> transactions = new ConcurrentHashMap<>();

	final CountDownLatch release = new CountDownLatch(1);

	/** Runs after the call has written its effect. */
	volatile Script script = (what, effects) -> {
	};

	static volatile ScriptedCalls current;

	/** Waits for the release, whatever interrupts come. */
	void hang() {
		while (release.getCount() > 0) {
			Thread.interrupted();
			LockSupport.parkNanos(1_000_000);
		}
	}

	long runsOf(String what) {
		return begun.stream().filter(what::equals).count();
	}

	private static void call(String what, DatabaseSuite.Effects effects) throws Exception {
		ScriptedCalls calls = current;
		calls.transactions.put(what, TransactionSynchronizationManager.getResourceMap().values().iterator().next());
		effects.add(what);
		calls.begun.add(what);
		calls.script.run(what, effects);
	}

	interface Script {

		void run(String what, DatabaseSuite.Effects effects) throws Exception;

	}

	record Create(Object key, String what) {
	}

	record Cancel(Object key, String what) {
	}

	record Note(String what) {
	}

	record Reactions(DatabaseSuite.Effects effects) {

		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "create")
		void create(Create create) throws Exception {
			call(create.what(), effects);
		}

		@Reaction(delivery = Delivery.DURABLE, key = "key", id = "cancel")
		void cancel(Cancel cancel) throws Exception {
			call(cancel.what(), effects);
		}

		@Reaction(delivery = Delivery.DURABLE, id = "note")
		void note(Note note) throws Exception {
			call(note.what(), effects);
		}

		@Reaction("plasma/reactionFailed")
		void failed(Chemical notice) {
			current.notices.add(notice);
		}

	}

}
