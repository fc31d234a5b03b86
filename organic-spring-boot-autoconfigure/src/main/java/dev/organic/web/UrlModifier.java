package dev.organic.web;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

import dev.organic.web.internal.Url;
import dev.organic.web.internal.UrlRules;

/**
 * Changes URLs by a rule that is plain data, as a browser's {@code URL} would. The keys
 * are {@code protocol}, {@code username}, {@code password}, {@code host},
 * {@code pathname}, {@code searchParams} and {@code hash}, and they apply in the map's
 * order. The rule's JSON Schema is the resource
 * {@code dev/organic/web/modify-url.schema.json}.
 */
public final class UrlModifier implements UnaryOperator<String> {

	private final List<Consumer<Url>> steps;

	private UrlModifier(List<Consumer<Url>> steps) {
		this.steps = steps;
	}

	/**
	 * Reads a rule.
	 * @param config the rule
	 * @return a modifier, which is immutable
	 * @throws IllegalArgumentException with the key and the fix, if the rule is invalid
	 */
	public static UrlModifier of(Map<String, ?> config) {
		return new UrlModifier(UrlRules.read(config));
	}

	/**
	 * Applies the rule.
	 * @param url an absolute URL of up to 65,536 characters
	 * @return the changed URL, in its normal form
	 * @throws IllegalArgumentException if it is no such URL
	 */
	@Override
	public String apply(String url) {
		Url parsed = Url.parse(url);
		steps.forEach((step) -> step.accept(parsed));
		return parsed.toString();
	}

	/**
	 * Adds a second rule.
	 * @param next what applies after this one
	 * @return a modifier for both
	 */
	public UrlModifier andThen(UrlModifier next) {
		return new UrlModifier(Stream.concat(steps.stream(), next.steps.stream()).toList());
	}

}
