package dev.organic.synapse.internal.receive;

import dev.organic.delivery.internal.CallMdc;

/** A reaction has failed on an event from another cell. */
public final class FailedEvent extends RuntimeException {

	final transient Object chemical;

	final transient CallMdc mdc;

	/** Whether it was a deferred one. That has had its notice, and gets no attempts. */
	final boolean deferred;

	/** How often it is tried again at no cost, since a database may be to blame. */
	final int freeTries;

	FailedEvent(Throwable cause, Object chemical, CallMdc mdc, boolean deferred, int freeTries) {
		super(cause.toString(), cause);
		this.chemical = chemical;
		this.mdc = mdc;
		this.deferred = deferred;
		this.freeTries = freeTries;
	}

}
