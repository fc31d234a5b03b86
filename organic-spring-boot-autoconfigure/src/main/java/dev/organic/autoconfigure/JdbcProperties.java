package dev.organic.autoconfigure;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

import dev.organic.jdbc.internal.database.SchemaInitialization;

/**
 * How the library uses the application's database.
 *
 * @param initializeSchema When to create the library's tables if they are missing, and to
 * upgrade them.
 * @param application Name under which this application keeps its rows apart from those of
 * others in the same schema. Defaults to spring.application.name.
 * @param maxPayloadSize Size of a chemical's JSON above which it is refused.
 */
@ConfigurationProperties("organic.jdbc")
record JdbcProperties(@DefaultValue("embedded") SchemaInitialization initializeSchema, @Nullable String application,
		@DefaultValue("8MB") DataSize maxPayloadSize) {
}
