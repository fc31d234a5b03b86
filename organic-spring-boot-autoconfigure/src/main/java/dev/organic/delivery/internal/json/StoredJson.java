package dev.organic.delivery.internal.json;

import org.jspecify.annotations.Nullable;

/**
 * A chemical as a table or a topic holds it.
 *
 * @param payload its fields, as a JSON object
 * @param shape what the payload does not say; null from a writer that keeps none
 */
public record StoredJson(String payload, @Nullable String shape) {
}
