package dev.organic.arrival;

import java.util.List;
import java.util.function.Consumer;

import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.ResolvableType;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;

/**
 * Reactions that note what they get, for any parameter type. One that takes a
 * {@link Chemical} gets the types that begin with {@code loose.}.
 */
final class Takers {

	private Takers() {
	}

	static void register(GenericApplicationContext context, Way way, List<ResolvableType> types, List<Arrival> noted) {
		for (ResolvableType type : types) {
			boolean loose = type.toClass() == Chemical.class;
			Class<?> taker = switch (way) {
				case DURABLE -> loose ? LooseDurable.class : Durable.class;
				case JOIN -> loose ? LooseJoin.class : Join.class;
				default -> loose ? LooseInline.class : Inline.class;
			};
			RootBeanDefinition definition = new RootBeanDefinition(taker);
			definition.setTargetType(
					loose ? ResolvableType.forClass(taker) : ResolvableType.forClassWithGenerics(taker, type));
			Consumer<Object> note = (value) -> noted.add(new Arrival(type.toString(), value));
			definition.getConstructorArgumentValues().addIndexedArgumentValue(0, note);
			context.registerBeanDefinition("takes " + type, definition);
		}
	}

	record Arrival(String takenAs, Object value) {
	}

	/** The other part of each join. */
	@ChemicalType("partner")
	record Partner(String key) {
	}

	record Inline<T>(Consumer<Object> note) {

		@Reaction
		void on(T chemical) {
			note.accept(chemical);
		}

	}

	record Durable<T>(Consumer<Object> note) {

		@Reaction(delivery = Delivery.DURABLE)
		void on(T chemical) {
			note.accept(chemical);
		}

	}

	record Join<T>(Consumer<Object> note) {

		@Reaction(delivery = Delivery.DURABLE, key = "key")
		void on(T chemical, Partner partner) {
			note.accept(chemical);
		}

	}

	record LooseInline(Consumer<Object> note) {

		@Reaction("loose.*")
		void on(Chemical chemical) {
			note.accept(chemical);
		}

	}

	record LooseDurable(Consumer<Object> note) {

		@Reaction(pattern = "loose.*", delivery = Delivery.DURABLE)
		void on(Chemical chemical) {
			note.accept(chemical);
		}

	}

	record LooseJoin(Consumer<Object> note) {

		@Reaction(pattern = { "loose.*", "partner" }, delivery = Delivery.DURABLE, key = "key")
		void on(Chemical chemical, Partner partner) {
			note.accept(chemical);
		}

	}

}
