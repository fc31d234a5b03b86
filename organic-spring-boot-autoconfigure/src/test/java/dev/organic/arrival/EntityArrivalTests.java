package dev.organic.arrival;

import java.util.List;
import java.util.stream.Stream;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PersistenceConfiguration;
import jakarta.persistence.Transient;
import org.hibernate.proxy.HibernateProxy;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.aop.framework.ProxyFactory;

import dev.organic.testing.InMemoryH2;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

/** Hibernate's proxies and collections arrive as the plain entities behind them. */
@ParameterizedClass
@EnumSource(names = { "DURABLE", "STORE", "WIRE" })
class EntityArrivalTests {

	private static EntityManagerFactory entities;

	private static Trip trip;

	@Parameter
	Way way;

	@BeforeAll
	static void fill() {
		entities = new PersistenceConfiguration("test").managedClass(Buyer.class)
			.managedClass(Basket.class)
			.property(PersistenceConfiguration.JDBC_URL, InMemoryH2.newDatabase())
			.property("hibernate.hbm2ddl.auto", "create")
			.createEntityManagerFactory();
		entities.runInTransaction((manager) -> {
			Buyer buyer = new Buyer();
			buyer.setName("Zoë");
			Basket basket = new Basket();
			basket.setBuyer(buyer);
			basket.setItems(List.of("fern", "moss"));
			Stream.of(buyer, basket).forEach(manager::persist);
		});
	}

	@AfterAll
	static void close() {
		entities.close();
	}

	@BeforeParameterizedClassInvocation
	static void start(Way way) {
		trip = Trip.of(way, Trip.types(Basket.class), "organic.cell.strict=true");
	}

	@AfterParameterizedClassInvocation
	static void stop() {
		trip.close();
	}

	@Test
	void lazyProxyArrivesAsItsEntityWithAllThatItHolds() {
		try (EntityManager manager = entities.createEntityManager()) {
			Basket proxy = manager.getReference(Basket.class, 0L);
			assertThat(proxy).isInstanceOf(HibernateProxy.class);
			proxy.remember("only here");
			assertWhole(trip.carry(proxy));
		}
	}

	@Test
	void springProxyArrivesAsItsTarget() {
		try (EntityManager manager = entities.createEntityManager()) {
			assertWhole(trip.carry(new ProxyFactory(manager.find(Basket.class, 0L)).getProxy()));
		}
	}

	private static void assertWhole(List<Object> arrived) {
		assertThat(arrived).singleElement()
			.isExactlyInstanceOf(Basket.class)
			.isInstanceOfSatisfying(Basket.class, (basket) -> {
				assertThat(basket.getBuyer()).isExactlyInstanceOf(Buyer.class)
					.extracting(Buyer::getName)
					.isEqualTo("Zoë");
				assertThat(basket.getItems()).containsExactlyInAnyOrder("fern", "moss");
			});
	}

	@Test
	void proxyWhoseSessionHasEndedIsRefused() {
		Basket detached = entities.callInTransaction((manager) -> manager.find(Basket.class, 0L));
		assertThatIllegalArgumentException().isThrownBy(() -> trip.send(detached))
			.withMessageContainingAll(Basket.class.getName(), "'buyer'", "ids in place of entities");
	}

	@Entity(name = "Buyer")
	public static class Buyer {

		@Id
		private long id;

		private String name;

		public long getId() {
			return id;
		}

		public String getName() {
			return name;
		}

		public void setName(String name) {
			this.name = name;
		}

	}

	@Entity(name = "Basket")
	public static class Basket {

		@Id
		private long id;

		@ManyToOne(fetch = FetchType.LAZY)
		private Buyer buyer;

		@ElementCollection
		private List<String> items;

		@Transient
		private String note;

		public long getId() {
			return id;
		}

		public Buyer getBuyer() {
			return buyer;
		}

		public void setBuyer(Buyer buyer) {
			this.buyer = buyer;
		}

		public List<String> getItems() {
			return items;
		}

		public void setItems(List<String> items) {
			this.items = items;
		}

		public void remember(String note) {
			this.note = note;
		}

	}

}
