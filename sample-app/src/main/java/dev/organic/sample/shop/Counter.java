package dev.organic.sample.shop;

import java.net.URI;
import java.util.Objects;
import java.util.UUID;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

import dev.organic.plasma.Plasma;

/**
 * Takes orders, as JSON or from the page's form. An ordinary controller, which knows
 * nothing of what happens next.
 */
@RestController
class Counter {

	private static final int MAX_ITEM = 100;

	private static final int MAX_QUANTITY = 1000;

	private final Plasma plasma;

	Counter(Plasma plasma) {
		this.plasma = plasma;
	}

	@Transactional
	@PostMapping(path = "/orders", consumes = MediaType.APPLICATION_JSON_VALUE)
	ResponseEntity<Orders.Placed> place(@RequestBody Wish wish) {
		String item = Objects.requireNonNullElse(wish.item(), "").strip();
		int quantity = Objects.requireNonNullElse(wish.quantity(), 1);
		if (item.isEmpty() || item.length() > MAX_ITEM || quantity < 1 || quantity > MAX_QUANTITY) {
			throw new ResponseStatusException(HttpStatus.BAD_REQUEST,
					"Give an item of 1 to %d characters, and a quantity from 1 to %d.".formatted(MAX_ITEM,
							MAX_QUANTITY));
		}
		Orders.Placed order = new Orders.Placed(UUID.randomUUID().toString(), item, quantity);
		plasma.store(order, Orders.REMEMBERED);
		return ResponseEntity.accepted().body(order);
	}

	@Transactional
	@PostMapping(path = "/orders", consumes = MediaType.APPLICATION_FORM_URLENCODED_VALUE)
	ResponseEntity<Void> placeFromForm(Wish wish) {
		place(wish);
		return ResponseEntity.status(HttpStatus.SEE_OTHER).location(URI.create("/orders")).build();
	}

	record Wish(@Nullable String item, @Nullable Integer quantity) {
	}

}
