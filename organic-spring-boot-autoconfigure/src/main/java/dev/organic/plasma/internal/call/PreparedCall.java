package dev.organic.plasma.internal.call;

/**
 * What has come through a join or a {@code once}, for a caller that runs the method
 * itself. Those steps let a chemical through one time only, and the method may need more
 * tries.
 */
public final class PreparedCall {

	private final Object argument;

	private Runnable undo = () -> {
	};

	public PreparedCall(Object argument) {
		this.argument = argument;
	}

	public Object argument() {
		return argument;
	}

	/** Takes what a step does once the method has thrown in its last try. */
	public void onFailure(Runnable step) {
		undo = step;
	}

	public void failed() {
		undo.run();
	}

}
