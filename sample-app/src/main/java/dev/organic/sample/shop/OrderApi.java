package dev.organic.sample.shop;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.Optional;

import org.jspecify.annotations.Nullable;

import dev.organic.cell.Organelle;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.dna.FromDna;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

/** The guard, the loader and the answer of {@code GET /api/orders/{order}}. */
@Organelle
class OrderApi {

	private final Plasma plasma;

	private final byte[] key;

	OrderApi(Plasma plasma, Settings settings) {
		this.plasma = plasma;
		this.key = settings.key().getBytes(StandardCharsets.UTF_8);
	}

	@Reaction("api.auth")
	boolean admit(Credentials caller) {
		return MessageDigest.isEqual(key,
				Objects.requireNonNullElse(caller.key(), "").getBytes(StandardCharsets.UTF_8));
	}

	@Reaction("order.load")
	Optional<Orders.Placed> load(Wanted wanted) {
		return plasma.get(ChemicalPattern.of("order.placed").where("orderId", wanted.order()))
			.map((found) -> new Orders.Placed(wanted.order(), String.valueOf(found.get("item")),
					Objects.requireNonNull(found.get("quantity", Integer.class))));
	}

	@Reaction("order.show")
	Status show(Loaded request) {
		return new Status(request.order(),
				plasma.has(ChemicalPattern.of("order.shipped").where("orderId", request.order().orderId())));
	}

	@FromDna
	record Settings(String key) {
	}

	/** A demonstration's key may travel in the query. A real one belongs in a header. */
	record Credentials(@Nullable String key) {
	}

	record Wanted(String order) {
	}

	/** The key is listed so that Swagger UI offers a box for it. */
	record Loaded(Orders.Placed order, String key) {
	}

	record Status(Orders.Placed order, boolean shipped) {
	}

}
