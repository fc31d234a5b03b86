package dev.organic.delivery.internal;

import java.util.List;
import java.util.function.BooleanSupplier;

import org.jspecify.annotations.Nullable;

/**
 * Takes the rows of one durable reaction out of the application, many at a time. It runs
 * on a thread of its own and in no transaction, so it may wait as long as it needs. A row
 * holds only texts and maps of them, and may be given to it again after it has left.
 */
public interface Relay {

	/** Whether a row is worth trying now. If not, its key's later rows wait too. */
	boolean takes(Parcel parcel);

	/**
	 * Sends rows, those of one key in order, and notes on each what became of it. One
	 * with no note is tried again, and loses no attempt.
	 * @param keys the rows of each key, oldest first
	 * @param goOn must be asked at least once a second. False means that it should end.
	 */
	void send(List<List<Parcel>> keys, BooleanSupplier goOn) throws InterruptedException;

	/** One row. Only the relay's thread uses it. */
	final class Parcel {

		private final Object chemical;

		private final boolean tried;

		private boolean done;

		private @Nullable Throwable failure;

		public Parcel(Object chemical, boolean tried) {
			this.chemical = chemical;
			this.tried = tried;
		}

		public Object chemical() {
			return chemical;
		}

		/** Whether some instance may have sent it before. */
		public boolean wasTried() {
			return tried;
		}

		/** Has the row deleted. */
		public void done() {
			done = true;
		}

		/** Costs the row an attempt. */
		public void failed(Throwable cause) {
			failure = cause;
		}

		public boolean isDone() {
			return done;
		}

		public @Nullable Throwable failure() {
			return failure;
		}

	}

}
