package dev.organic.reaction;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;

import dev.organic.chemical.Chemical;
import dev.organic.plasma.Plasma;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class BeanWiringTests {

	static final List<Object> SEEN = new CopyOnWriteArrayList<>();

	@TempDir
	Path folder;

	@BeforeEach
	void forget() {
		SEEN.clear();
	}

	@Test
	void transactionalReactionIsAdvisedLiveAndOnReplay() {
		Plasma prefilled = Plasma.create();
		prefilled.store("pay");
		Cells.withDatabase(Advised.class).withBean(Plasma.class, () -> prefilled).run((context) -> {
			prefilled.emit("pay");
			assertThat(SEEN).containsExactly(true, true);
		});
	}

	@Test
	void reactionInAnInterfaceIsAdvisedThroughAJdkProxy() {
		Cells.withDatabase(ThroughInterface.class)
			.withPropertyValues("spring.aop.proxy-target-class=false")
			.run((context) -> {
				assertThat(AopUtils.isJdkDynamicProxy(context.getBean(Consumer.class))).isTrue();
				context.getBean(Plasma.class).emit("pay");
				assertThat(SEEN).containsExactly(true);
			});
	}

	@Test
	void methodThatTheProxyCannotReachStopsStartUpAndNamesTheCure() {
		Cells.withDatabase(PrivateMethod.class)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll("#pay is private", "Make the method public"));
		Cells.withDatabase(FinalMethod.class)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll("#pay is final", "Remove 'final'"));
		Cells.withDatabase(NotInInterface.class)
			.withPropertyValues("spring.aop.proxy-target-class=false")
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll("#pay is missing from the bean's JDK proxy", "proxy-target-class"));
	}

	@Test
	void underLazyInitializationReactionsAreWiredAndOtherBeansStayLazy() {
		try (ConfigurableApplicationContext context = Cells
			.withYaml(folder, "spring.main.lazy-initialization: true", Echo.class, Unrelated.class)
			.run()) {
			assertThat(context.getBean(Plasma.class).emit("ping")).containsExactly("pong");
			assertThat(context.getBean(Plasma.class).has("cell/born")).isTrue();
			assertThat(SEEN).isEmpty();
		}
	}

	@Test
	void lazyBeanWhoseDeclaredTypeHidesItsReactionsIsWiredWhenItIsMade() {
		Cells.runner(Hidden.class).run((context) -> {
			context.getBean("hidden");
			assertThat(context.getBean(Plasma.class).emit("ping")).containsExactly("pong");
		});
	}

	@Test
	void injectingThePlasmaCausesNoCycleAndNoEarlyInitialization(CapturedOutput output) {
		try (ConfigurableApplicationContext context = Cells.withYaml(folder, "", Echo.class).run()) {
			assertThat(context.getBean(Plasma.class).emit("ping")).containsExactly("pong");
		}
		assertThat(output).contains("Started").doesNotContain("not eligible").doesNotContain("WARN");
	}

	@Test
	void prototypeIsRefusedWithAReason() {
		Cells.runner(Prototype.class)
			.run((context) -> assertThat(context).getFailure()
				.hasMessageContainingAll("scope 'prototype'", "Make the bean a singleton"));
	}

	@Test
	void scopedProxySubscribesOnceAndReachesTheCurrentInstance() {
		Cells.runner(Scoped.class).run((context) -> {
			assertThat(context.getBean(Plasma.class).emit("count")).containsExactly(1);
			assertThat(context.getBean(Plasma.class).emit("count")).as("a new instance each time").containsExactly(1);
		});
	}

	@Test
	void destroyedBeanIsUnsubscribed() {
		Cells.runner().withBean("echo", Echo.class).run((context) -> {
			assertThat(context.getBean(Plasma.class).emit("ping")).hasSize(1);
			((DefaultListableBeanFactory) context.getBeanFactory()).destroySingleton("echo");
			assertThat(context.getBean(Plasma.class).emit("ping")).isEmpty();
		});
	}

	static class Advised {

		@Transactional
		@Reaction("pay")
		void pay() {
			SEEN.add(TransactionSynchronizationManager.isActualTransactionActive());
		}

	}

	static class ThroughInterface implements Consumer<Chemical> {

		@Override
		@Transactional
		@Reaction("pay")
		public void accept(Chemical chemical) {
			SEEN.add(TransactionSynchronizationManager.isActualTransactionActive());
		}

	}

	static class PrivateMethod {

		@Transactional
		@Reaction("pay")
		private void pay() {
		}

	}

	@Transactional
	static class FinalMethod {

		@Reaction("pay")
		public final void pay() {
		}

	}

	@Transactional
	static class NotInInterface implements Runnable {

		@Override
		public void run() {
		}

		@Reaction("pay")
		public void pay() {
		}

	}

	record Echo(Plasma plasma) {

		@Reaction("ping")
		String ping() {
			return "pong";
		}

	}

	static class Unrelated {

		Unrelated() {
			SEEN.add("made");
		}

	}

	static class Hidden {

		@Bean
		@Lazy
		Object hidden(Plasma plasma) {
			return new Echo(plasma);
		}

	}

	@Scope("prototype")
	static class Prototype {

		@Reaction("count")
		void count() {
		}

	}

	@Scope(scopeName = "prototype", proxyMode = ScopedProxyMode.TARGET_CLASS)
	static class Scoped {

		private int calls;

		@Reaction("count")
		int count() {
			return ++calls;
		}

	}

}
