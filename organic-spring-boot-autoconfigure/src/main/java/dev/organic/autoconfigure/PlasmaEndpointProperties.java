package dev.organic.autoconfigure;

import java.util.Set;

import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the plasma endpoint.
 *
 * @param showValues When to show the keys of waits and joins, and the patterns of
 * subscribed functions.
 * @param roles Roles that may see values when show-values is when-authorized. With none,
 * every authenticated user may.
 */
@ConfigurationProperties("management.endpoint.plasma")
record PlasmaEndpointProperties(@DefaultValue("never") Show showValues, @DefaultValue Set<String> roles) {
}
