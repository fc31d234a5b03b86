package dev.organic.delivery.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.aot.hint.TypeReference;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Tells a native image of the members that deliveries reach by reflection. */
public final class DeliveryHints implements RuntimeHintsRegistrar {

	private static final Map<String, List<String>> METHODS = Map.of("jdbc.datasource.DataSourceTransactionManager",
			List.of("getDataSource", "doCleanupAfterCompletion"), "jdbc.datasource.ConnectionHolder",
			List.of("isTransactionActive", "setTransactionActive"), "orm.jpa.JpaTransactionManager",
			List.of("getDataSource"), "orm.jpa.JpaTransactionManager$JpaTransactionObject",
			List.of("getTransactionData"), "transaction.interceptor.TransactionAspectSupport",
			List.of("determineTransactionManager"), "aop.framework.AopContext", List.of("setCurrentProxy"),
			"security.concurrent.AbstractDelegatingSecurityContextSupport", List.of("wrap"));

	@Override
	public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
		METHODS.forEach((type, names) -> {
			if (ClassUtils.isPresent("org.springframework." + type, loader)) {
				Arrays.stream(ClassUtils.resolveClassName("org.springframework." + type, loader).getDeclaredMethods())
					.filter((method) -> names.contains(method.getName()))
					.forEach((method) -> hints.reflection().registerMethod(method, ExecutableMode.INVOKE));
			}
		});
		Stream.of(ThreadPoolTaskExecutor.class, SimpleAsyncTaskExecutor.class)
			.map((type) -> ReflectionUtils.findField(type, "taskDecorator"))
			.filter(Objects::nonNull)
			.forEach(hints.reflection()::registerField);
		hints.proxies().registerJdkProxy(TypeReference.of("org.springframework.jdbc.datasource.ConnectionProxy"));
	}

}
