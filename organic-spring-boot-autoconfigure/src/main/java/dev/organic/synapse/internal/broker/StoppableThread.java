package dev.organic.synapse.internal.broker;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

import dev.organic.delivery.internal.BareThreads;

/** A daemon thread that repeats some work until it is stopped. */
public final class StoppableThread {

	private final CountDownLatch stopped = new CountDownLatch(1);

	private final Thread thread;

	public StoppableThread(String name, Consumer<StoppableThread> work) {
		this.thread = new BareThreads("organic-").newThread(() -> work.accept(this));
		this.thread.setName("organic-" + name);
	}

	public StoppableThread start() {
		thread.start();
		return this;
	}

	public boolean isCurrent() {
		return Thread.currentThread() == thread;
	}

	public boolean isOn() {
		return stopped.getCount() > 0;
	}

	/** Waits, and tells whether to go on. */
	public boolean pause(long millis) {
		try {
			return !stopped.await(millis, TimeUnit.MILLISECONDS);
		}
		catch (InterruptedException ex) {
			// Unless it follows a signal, a reaction has left this behind.
			return isOn();
		}
	}

	public void signal() {
		stopped.countDown();
	}

	/** Lets the work in hand end by itself, and interrupts it after a time. */
	public void stop(long patienceMillis) {
		signal();
		try {
			if (!isCurrent()) {
				thread.join(patienceMillis);
				thread.interrupt();
				thread.join(5000);
			}
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
		}
	}

}
