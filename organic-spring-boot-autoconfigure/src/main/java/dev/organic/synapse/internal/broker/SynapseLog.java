package dev.organic.synapse.internal.broker;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** The one logger of all a synapse's parts. */
public final class SynapseLog {

	private static final Log logger = LogFactory.getLog("dev.organic.synapse.KafkaSynapse");

	private SynapseLog() {
	}

	public static Log get() {
		return logger;
	}

}
