package com.example;

import java.util.List;
import java.util.Map;

import dev.organic.web.UrlModifier;

class Links {

	static final UrlModifier CLEAN = UrlModifier
		.of(Map.of("searchParams", Map.of("type", "pick", "value", List.of("q"))))
		.andThen(UrlModifier.of(Map.of("protocol", "https")));

}
