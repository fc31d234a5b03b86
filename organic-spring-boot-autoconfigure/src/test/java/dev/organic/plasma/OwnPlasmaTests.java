package dev.organic.plasma;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;

import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.target.SingletonTargetSource;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.gene.Genes;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

/** An application whose {@link Plasma} bean is not the one that the starter makes. */
class OwnPlasmaTests {

	/** Has the public calls and nothing else, as an implementation by a user would. */
	private static Plasma decorator(Plasma target) {
		return (Plasma) new ProxyFactory(Plasma.class, new SingletonTargetSource(target)).getProxy();
	}

	/** A spy rewrites the plasma's class, which would then allocate in other tests. */
	@AfterAll
	static void restoreClasses() {
		Mockito.clearAllCaches();
	}

	@Test
	void spySeesWhatAnOrganelleEmits() {
		Plasma spy = Mockito.spy(Plasma.create());
		Cells.runner(Relay.class).withBean(Plasma.class, () -> spy).run((context) -> {
			context.getBean(Genes.class).put("g", Map.of("triggers", "relayed", "answer", "gene"));
			assertThat(spy.emit("relay")).containsExactly(List.of("gene"));
			Mockito.verify(spy).emit("relayed");
		});
	}

	@Test
	void proxyWithAllInterfacesKeepsEveryFeature() {
		Plasma proxy = (Plasma) new ProxyFactory(Plasma.create()).getProxy();
		Cells.runner(Relay.class).withBean(Plasma.class, () -> proxy).run((context) -> {
			context.getBean(Genes.class).put("g", Map.of("triggers", "relayed", "answer", "gene"));
			assertThat(proxy.emit("relay")).containsExactly(List.of("gene"));
		});
	}

	@Test
	void decoratorRunsDeferredReactionsAndHearsOfTheirFailures() {
		Plasma plasma = decorator(Plasma.builder().throwOnMissingHandler(true).build());
		List<Chemical> seen = new CopyOnWriteArrayList<>();
		plasma.pipe(seen::add);
		Cells.runner(Failing.class).withBean(Plasma.class, () -> plasma).run((context) -> {
			assertThat(plasma.emit("job")).isEmpty();
			plasma.emit(Chemical.of("left").with("id", 7));
			await().untilAsserted(() -> assertThat(seen).extracting(Chemical::type)
				.contains("plasma/reactionFailed", "plasma/joinExpired"));
		});
		assertThat(seen).last().extracting(Chemical::type).isEqualTo("kill");
	}

	@Test
	void decoratorRefusesGenesAndSaysWhatToDo() {
		Cells.runner()
			.withBean(Plasma.class, () -> decorator(Plasma.create()))
			.run((context) -> assertThatIllegalStateException()
				.isThrownBy(() -> context.getBean(Genes.class).put("g", Map.of("triggers", "q", "answer", "a")))
				.withMessageContainingAll("Genes cannot run on", "Plasma.builder()"));
	}

	@Organelle
	record Relay(Plasma plasma) {

		@Reaction("relay")
		List<Object> relay() {
			return plasma.emit("relayed");
		}

	}

	static class Failing {

		@Reaction(pattern = "job", delivery = Delivery.ASYNC)
		void work() {
			throw new IllegalStateException("broken");
		}

		@Reaction(pattern = { "left", "right" }, key = "id", within = "10ms")
		void pair() {
		}

	}

}
