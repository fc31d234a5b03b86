package dev.organic.autoconfigure;

import java.util.List;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * What crosses between Spring's application events and the plasma.
 *
 * @param in Patterns of the application events that are emitted into the plasma.
 * @param out Patterns of the chemicals that are published as application events.
 */
@ConfigurationProperties("organic.spring-events")
record SpringEventsProperties(@DefaultValue List<String> in, @DefaultValue List<String> out) {
}
