package dev.organic.arrival;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import org.junit.jupiter.api.Test;

import org.springframework.context.event.EventListener;
import org.springframework.core.ResolvableType;
import org.springframework.core.ResolvableTypeProvider;

import dev.organic.plasma.Plasma;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;

/** A generic parameter gets what an {@code @EventListener} with that parameter gets. */
class TypeArgumentTests extends ApplicationSuite {

	static Stream<Object> chemicalsThatTellTheirArguments() {
		return Stream.of(new Provided<>(new User("u")), new Provided<>(new Admin("a")), new Provided<>(new Order("o")),
				new UserChanged(new User("u")), new UserChanged(new Admin("a")), new OrderChanged(new Order("o")));
	}

	@Test
	void eachDeliveryDecidesAsSpringDoes() {
		App app = start(Twins.class);
		List<String> springs = new ArrayList<>();
		chemicalsThatTellTheirArguments().forEach((chemical) -> {
			app.noted().clear();
			app.context().publishEvent(chemical);
			List<String> expected = app.noted().stream().map(Object::toString).toList();
			springs.addAll(expected);
			app.noted().clear();
			app.plasma().emit(chemical);
			eventually(() -> assertThat(app.outbox().counts().pending()).isZero());
			eventually(() -> assertThat(app.noted()).containsExactlyInAnyOrderElementsOf(expected.stream()
				.flatMap((call) -> Collections.nCopies(call.startsWith("user") ? 4 : 1, call).stream())
				.toList()));
		});
		assertThat(springs).filteredOn((call) -> call.startsWith("user")).hasSize(3);
		assertThat(springs).filteredOn((call) -> call.startsWith("below")).hasSize(4);
	}

	@Test
	void erasedArgumentsAreToldByTheValuesWhereSpringCallsNoListener() {
		App app = start(Twins.class);
		app.context().publishEvent(new Erased<>(new Order("o")));
		assertThat(app.noted()).containsExactly("any Erased");
		app.noted().clear();
		app.plasma().emit(new Erased<>(new Order("o")));
		assertThat(app.noted()).containsExactlyInAnyOrder("any Erased", "order Erased");
	}

	@Test
	void argumentsCountInsideContainersAndUnderAPattern() {
		App app = start(Batches.class);
		Stream
			.of(new Erased<>(List.of(new Order("o"))), new Erased<>(List.of(new User("u"))),
					new Erased<>(new Order("o")))
			.forEach(app.plasma()::emit);
		assertThat(app.noted()).containsExactly(new Erased<>(List.of(new Order("o"))));
	}

	@Test
	void storedChemicalOfAnArgumentThatNoOneDeclaresAnyMoreReachesNoOtherReaction() {
		Plasma plasma = start(Twins.class, "organic.store.persist=*").plasma();
		Stream.of(new Erased<>(new Order("o")), new Erased<>(new User("u"))).forEach(plasma::store);
		assertThat(restart(OnlyUsers.class, "organic.store.persist=*").noted())
			.containsExactly(new Erased<>(new User("u")));
	}

	sealed interface Changed<T> {

		T entity();

	}

	record Erased<T>(T entity) implements Changed<T> {
	}

	record Provided<E>(E entity) implements Changed<E>, ResolvableTypeProvider {

		@Override
		public ResolvableType getResolvableType() {
			return ResolvableType.forClassWithGenerics(Provided.class, entity.getClass());
		}

	}

	record UserChanged(User entity) implements Changed<User> {
	}

	record OrderChanged(Order entity) implements Changed<Order> {
	}

	record Order(String name) {
	}

	static sealed class User {

		public final String name;

		@JsonCreator
		User(@JsonProperty("name") String name) {
			this.name = name;
		}

		@Override
		public boolean equals(Object other) {
			return other instanceof User that && name.equals(that.name);
		}

		@Override
		public int hashCode() {
			return name.hashCode();
		}

	}

	static final class Admin extends User {

		@JsonCreator
		Admin(@JsonProperty("name") String name) {
			super(name);
		}

	}

	record Twins(Noted noted) {

		private void note(String reaction, Object changed) {
			noted.add(reaction + " " + changed.getClass().getSimpleName());
		}

		@Reaction
		@EventListener
		void user(Changed<User> changed) {
			note("user", changed);
		}

		@Reaction(delivery = Delivery.AFTER_COMMIT)
		void userAfterCommit(Changed<User> changed) {
			user(changed);
		}

		@Reaction(delivery = Delivery.ASYNC)
		void userAsync(Changed<User> changed) {
			user(changed);
		}

		@Reaction(delivery = Delivery.DURABLE)
		void userDurable(Changed<User> changed) {
			user(changed);
		}

		@Reaction
		@EventListener
		void below(Changed<? extends User> changed) {
			note("below", changed);
		}

		@Reaction
		@EventListener
		void order(Changed<Order> changed) {
			note("order", changed);
		}

		@Reaction
		@EventListener
		void any(Changed<?> changed) {
			note("any", changed);
		}

	}

	record Batches(Noted noted) {

		@Reaction("Erased")
		void orders(Erased<List<Order>> changed) {
			noted.add(changed);
		}

	}

	record OnlyUsers(Noted noted) {

		@Reaction
		void user(Erased<User> changed) {
			noted.add(changed);
		}

	}

}
