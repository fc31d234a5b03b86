package dev.organic.autoconfigure;

import java.util.Set;

import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the genes endpoint.
 *
 * @param showValues When to show the values of fields.
 * @param roles Roles that may see values when show-values is when-authorized. With none,
 * every authenticated user may.
 */
@ConfigurationProperties("management.endpoint.genes")
record GenesEndpointProperties(@DefaultValue("never") Show showValues, @DefaultValue Set<String> roles) {
}
