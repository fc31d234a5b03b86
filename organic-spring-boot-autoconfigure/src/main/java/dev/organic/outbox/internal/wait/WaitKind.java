package dev.organic.outbox.internal.wait;

import java.util.Arrays;

/** What a row of {@code organic_wait} stands for. The table holds the codes. */
public enum WaitKind {

	/** A call. */
	WAIT(0),

	/** A call that makes the earlier rows of its key void. */
	DEBOUNCE(1),

	/** No call. It makes the earlier rows of its key void. */
	CANCEL(2);

	private final int code;

	WaitKind(int code) {
		this.code = code;
	}

	public int code() {
		return code;
	}

	static WaitKind of(int code) {
		return Arrays.stream(values()).filter((kind) -> kind.code == code).findFirst().orElseThrow();
	}

}
