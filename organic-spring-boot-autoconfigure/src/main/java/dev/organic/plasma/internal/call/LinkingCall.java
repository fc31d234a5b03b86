package dev.organic.plasma.internal.call;

import org.jspecify.annotations.Nullable;

/** A call that in time finds a {@link DirectCall} which can take its place. */
public abstract class LinkingCall implements ReactionCall {

	/** Written without a lock: its fields are final, and a race only makes it twice. */
	private @Nullable DirectCall direct;

	public final @Nullable DirectCall direct() {
		return direct;
	}

	protected final void link(DirectCall found) {
		direct = found;
	}

}
