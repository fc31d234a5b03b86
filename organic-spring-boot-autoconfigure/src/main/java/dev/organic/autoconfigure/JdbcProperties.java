package dev.organic.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

import dev.organic.jdbc.internal.database.SchemaInitialization;

/**
 * How the library uses the application's database.
 *
 * @param initializeSchema When to create the library's tables if they are missing, and to
 * upgrade them.
 * @param maxPayloadSize Size of a chemical's JSON above which it is refused.
 */
@ConfigurationProperties("organic.jdbc")
record JdbcProperties(@DefaultValue("embedded") SchemaInitialization initializeSchema,
		@DefaultValue("8MB") DataSize maxPayloadSize) {
}
