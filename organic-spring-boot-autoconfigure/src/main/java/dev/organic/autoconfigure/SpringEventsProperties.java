package dev.organic.autoconfigure;

import java.util.List;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

import dev.organic.reaction.internal.ByClass;

/**
 * What crosses between Spring's application events and the plasma.
 *
 * @param byClass Which application events reach the reactions that take their class.
 * @param in Patterns of further application events that are emitted into the plasma.
 * @param out Patterns of the chemicals that are published as application events.
 */
@ConfigurationProperties("organic.spring-events")
record SpringEventsProperties(@DefaultValue("application-events") ByClass byClass, @DefaultValue List<String> in,
		@DefaultValue List<String> out) {
}
