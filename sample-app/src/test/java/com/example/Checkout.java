package com.example;

import java.util.List;

import dev.organic.plasma.Plasma;

record Checkout(Plasma plasma) {

	record CartClosed(String cartId) {
	}

	List<Object> close(String cartId) {
		return plasma.emit(new CartClosed(cartId));
	}
}
