package dev.organic.delivery.internal;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Makes daemon threads that inherit no thread-local values, such as the user or tenant of
 * whoever happens to start them.
 */
public final class BareThreads implements ThreadFactory {

	private final AtomicInteger count = new AtomicInteger();

	private final String prefix;

	public BareThreads(String prefix) {
		this.prefix = prefix;
	}

	@Override
	public Thread newThread(Runnable task) {
		Thread thread = new Thread(null, task, prefix + count.incrementAndGet(), 0, false);
		thread.setDaemon(true);
		return thread;
	}

	/** Makes a timer, which has no thread while it is idle. */
	public ScheduledThreadPoolExecutor timer() {
		ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, this,
				new ThreadPoolExecutor.DiscardPolicy());
		timer.setKeepAliveTime(5, TimeUnit.SECONDS);
		timer.allowCoreThreadTimeOut(true);
		timer.setRemoveOnCancelPolicy(true);
		return timer;
	}

	/** Makes a pool of these, which has no threads while it is idle. */
	public Executor pool(int size) {
		ThreadPoolExecutor pool = new ThreadPoolExecutor(size, size, 5, TimeUnit.SECONDS, new LinkedBlockingQueue<>(),
				this);
		pool.allowCoreThreadTimeOut(true);
		return pool;
	}

}
