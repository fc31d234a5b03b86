package dev.organic.outbox.internal;

import org.jspecify.annotations.Nullable;

import dev.organic.delivery.internal.DurableDelivery.Registration;
import dev.organic.delivery.internal.json.StoredJson;
import dev.organic.outbox.internal.wait.WaitTerms;

/**
 * A call as its emit has taken it down.
 *
 * @param mayRunUnread whether a worker here would gain from knowing that its lane was
 * empty
 * @param terms null unless it goes to the table of waits
 */
record NewRow(Registration reaction, Lane lane, @Nullable String key, String type, StoredJson payload, String context,
		long createdAt, boolean mayRunUnread, @Nullable WaitTerms terms) {

	int size() {
		return payload.payload().length() + context.length();
	}

}
