package dev.organic.plasma.internal.dispatch;

import java.util.List;

/** Emits for a sender who chooses among the reactions, and learns which took part. */
public interface SelectiveEmitter {

	/** Emits until an answer settles it. No reaction is needed. */
	default List<ReactionResult> offer(Object chemical, Audience audience) {
		return prepare(chemical, audience).finish();
	}

	/** As {@link #offer}, for a sender who will not wait on its thread. */
	SelectiveEmit prepare(Object chemical, Audience audience);

	/** Whether some pattern names a type: exactly, or else also by a prefix. */
	boolean isNamed(String type, boolean exactly);

}
