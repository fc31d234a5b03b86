package dev.organic.autoconfigure;

import java.util.Set;

import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings of the synapse endpoint.
 *
 * @param showValues When to show the values of fields, keys and the messages of errors.
 * @param roles Roles that may see values when show-values is when-authorized. With none,
 * every authenticated user may.
 */
@ConfigurationProperties("management.endpoint.synapse")
record SynapseEndpointProperties(@DefaultValue("never") Show showValues, @DefaultValue Set<String> roles) {
}
