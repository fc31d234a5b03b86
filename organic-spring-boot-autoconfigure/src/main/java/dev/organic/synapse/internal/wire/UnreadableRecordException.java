package dev.organic.synapse.internal.wire;

import org.jspecify.annotations.Nullable;

/** A record that no further attempt could read. */
public final class UnreadableRecordException extends RuntimeException {

	public UnreadableRecordException(String reason, @Nullable Throwable cause) {
		super(reason, cause);
	}

}
