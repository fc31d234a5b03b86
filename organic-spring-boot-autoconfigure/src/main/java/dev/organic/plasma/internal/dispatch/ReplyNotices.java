package dev.organic.plasma.internal.dispatch;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.Chemical;

/**
 * Tells the plasma's own {@code <type>-result} chemicals from an application's, which may
 * have the same type and fields.
 */
public final class ReplyNotices {

	private static final ThreadLocal<@Nullable Chemical> SHOWN = new ThreadLocal<>();

	private ReplyNotices() {
	}

	static void show(Announcer announcer, Chemical reply) {
		Chemical outer = SHOWN.get();
		SHOWN.set(reply);
		try {
			announcer.notice(reply);
		}
		finally {
			SHOWN.set(outer);
		}
	}

	/** Whether this is the reply that this thread is emitting. */
	public static boolean isShowing(Object chemical) {
		return SHOWN.get() == chemical;
	}

}
