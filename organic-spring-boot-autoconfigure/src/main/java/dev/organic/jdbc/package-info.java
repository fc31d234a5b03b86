/**
 * The application's database, for the features that have tables in it. It has no public
 * types: its settings are under {@code organic.jdbc}.
 */
@NullMarked
package dev.organic.jdbc;

import org.jspecify.annotations.NullMarked;
