/**
 * A shop: an order is paid and packed by durable reactions, and a keyed join ships it.
 * Each step is a stored chemical that is kept in the database.
 */
@NullMarked
package dev.organic.sample.shop;

import org.jspecify.annotations.NullMarked;
