package dev.organic.autoconfigure;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.util.function.SingletonSupplier;

/**
 * Boot's task executor, looked up on first use so that the plasma depends on no other
 * bean.
 */
final class ApplicationExecutor implements Executor {

	private final SingletonSupplier<Executor> executor;

	ApplicationExecutor(BeanFactory beans) {
		String name = TaskExecutionAutoConfiguration.APPLICATION_TASK_EXECUTOR_BEAN_NAME;
		this.executor = SingletonSupplier
			.of(() -> beans.containsBean(name) ? beans.getBean(name, Executor.class) : fallback());
	}

	/**
	 * Boot makes no executor in an application that has one of its own, which may be
	 * meant for something else.
	 */
	private static Executor fallback() {
		CustomizableThreadFactory threads = new CustomizableThreadFactory("organic-");
		threads.setDaemon(true);
		ThreadPoolExecutor pool = new ThreadPoolExecutor(8, 8, 5, TimeUnit.SECONDS, new LinkedBlockingQueue<>(),
				threads);
		pool.allowCoreThreadTimeOut(true);
		return pool;
	}

	@Override
	public void execute(Runnable task) {
		executor.obtain().execute(task);
	}

}
