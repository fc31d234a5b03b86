package dev.organic.delivery.internal;

import java.util.concurrent.Executor;

/** The executor of {@code ASYNC} calls, with what can be told about it. */
public interface AsyncExecutor extends Executor {

	/**
	 * How many tasks to give it at a time, as far as its size can be told.
	 * @param most the limit for any executor
	 * @param shared whether each must find a thread, and not only a place in the queue
	 */
	int capacity(int most, boolean shared);

	/** Whether it is known to copy the context of the thread that hands it a task. */
	boolean decorates();

	/**
	 * Whether it is known to use its threads again, and to do nothing to them around a
	 * task. Only then is it the same to a call whether it has a task to itself.
	 */
	boolean isPlainPool();

}
