package dev.organic.delivery.internal.transaction;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** Deliveries log under the name of the annotation that asks for them. */
public final class DeliveryLog {

	private DeliveryLog() {
	}

	public static Log get() {
		return LogFactory.getLog("dev.organic.reaction.Reaction");
	}

}
