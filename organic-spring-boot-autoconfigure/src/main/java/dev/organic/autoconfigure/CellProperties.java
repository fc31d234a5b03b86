package dev.organic.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the cell.
 *
 * @param strict Whether start-up fails, and not only warns, when a pattern can never
 * match, a property does not exist, nothing reacts to a type that an organelle declares,
 * a parameter's class cannot arrive whole, the tables need an upgrade, or a set-up could
 * lose durable calls.
 */
@ConfigurationProperties("organic.cell")
record CellProperties(@DefaultValue("false") boolean strict) {
}
