package dev.organic.autoconfigure;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.support.CompositeTaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.organic.delivery.internal.AsyncExecutor;
import dev.organic.delivery.internal.BareThreads;
import dev.organic.delivery.internal.CallPolicy;

/**
 * Boot's task executor, looked up on first use so that the plasma depends on no other
 * bean.
 */
final class ApplicationExecutor implements AsyncExecutor {

	private static final int OWN_THREADS = 8;

	private final SingletonSupplier<Executor> executor;

	private final SingletonSupplier<Optional<TaskDecorator>> ownDecorator;

	ApplicationExecutor(BeanFactory beans) {
		String name = TaskExecutionAutoConfiguration.APPLICATION_TASK_EXECUTOR_BEAN_NAME;
		// Boot makes none in an application that has an executor of its own, which may be
		// meant for something else.
		this.executor = SingletonSupplier.of(() -> beans.containsBean(name) ? beans.getBean(name, Executor.class)
				: new BareThreads("organic-").pool(OWN_THREADS));
		this.ownDecorator = SingletonSupplier.of(() -> Optional.ofNullable(decoratorOf(executor.obtain())));
	}

	/**
	 * Returns what carries an emitter's context: the decorator beans, and what the
	 * executor would add. The executor itself sees the emitter's thread only when it is
	 * idle.
	 */
	TaskDecorator decorator(List<TaskDecorator> beans) {
		SingletonSupplier<TaskDecorator> all = SingletonSupplier.of(() -> {
			List<TaskDecorator> decorators = new ArrayList<>(beans);
			TaskDecorator own = ownDecorator.obtain().orElse(null);
			// Boot gives its executor the beans, several of them as a composite.
			if (own != null && !beans.contains(own) && !(beans.size() > 1 && own instanceof CompositeTaskDecorator)) {
				decorators.add(own);
			}
			return new CompositeTaskDecorator(decorators);
		});
		return (task) -> all.obtain().decorate(task);
	}

	@Override
	public int capacity(int most, boolean shared) {
		Executor actual = executor.obtain();
		if (actual instanceof ThreadPoolTaskExecutor pool) {
			return capacity(pool.getCorePoolSize(), pool.getQueueCapacity(), pool.getMaxPoolSize(), most, shared);
		}
		if (actual instanceof ThreadPoolExecutor pool) {
			return capacity(pool.getCorePoolSize(), (long) pool.getQueue().size() + pool.getQueue().remainingCapacity(),
					pool.getMaximumPoolSize(), most, shared);
		}
		return (actual instanceof SimpleAsyncTaskExecutor simple && simple.getConcurrencyLimit() > 0)
				? Math.min(most, simple.getConcurrencyLimit()) : most;
	}

	/** A pool grows beyond its core only if one reaction can fill its queue. */
	private static int capacity(int core, long queue, int max, int most, boolean shared) {
		int grown = (int) Math.min(most, max + ((shared || max <= core) ? 0 : Math.max(0, queue)));
		boolean grows = queue <= 0 || core + queue < (shared ? CallPolicy.shareOf(grown) : grown);
		return grows ? grown : Math.max(1, Math.min(core, most));
	}

	/** A subclass or a decorator may clear a thread's state after each task. */
	@Override
	public boolean isPlainPool() {
		Class<?> type = executor.obtain().getClass();
		return (type == ThreadPoolTaskExecutor.class || type == ThreadPoolExecutor.class) && !decorates();
	}

	@Override
	public boolean decorates() {
		return ownDecorator.obtain().isPresent();
	}

	private static @Nullable TaskDecorator decoratorOf(Executor executor) {
		for (Class<?> type = executor.getClass(); type != null; type = type.getSuperclass()) {
			if (type.getName().equals("org.springframework.security.concurrent.DelegatingSecurityContextExecutor")) {
				Method wrap = Objects.requireNonNull(ReflectionUtils.findMethod(type, "wrap", Runnable.class));
				ReflectionUtils.makeAccessible(wrap);
				return (task) -> (Runnable) Objects.requireNonNull(ReflectionUtils.invokeMethod(wrap, executor, task));
			}
		}
		Field field = ReflectionUtils.findField(executor.getClass(), "taskDecorator", TaskDecorator.class);
		return (field != null && field.trySetAccessible()) ? (TaskDecorator) ReflectionUtils.getField(field, executor)
				: null;
	}

	@Override
	public void execute(Runnable task) {
		executor.obtain().execute(task);
	}

}
