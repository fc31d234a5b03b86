package dev.organic.plasma.internal.dispatch;

/**
 * What a thread is doing in a plasma, packed into one {@code long}: how deep its emits
 * are nested, who sent the chemical at hand, and whose reaction is running. Participants
 * appear by their ids, and 0 is the application.
 */
final class EmitFrame {

	private static final int BITS = 20;

	private static final int ID = (1 << BITS) - 1;

	private EmitFrame() {
	}

	static long of(int depth, int sender) {
		return ((long) depth << (2 * BITS)) | ((long) sender << BITS);
	}

	static long running(long frame, int participant) {
		return (frame & ~(long) ID) | participant;
	}

	static int depth(long frame) {
		return (int) (frame >>> (2 * BITS));
	}

	static int sender(long frame) {
		return (int) (frame >>> BITS) & ID;
	}

	static int participant(long frame) {
		return (int) frame & ID;
	}

}
