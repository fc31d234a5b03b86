/**
 * Connections and transactions, the dialects, the schema, and how values go into columns.
 * Not public API: anything here may change in any release.
 */
@NullMarked
package dev.organic.jdbc.internal.database;

import org.jspecify.annotations.NullMarked;
