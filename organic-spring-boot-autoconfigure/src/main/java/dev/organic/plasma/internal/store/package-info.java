/**
 * Keeps chemicals for later reactions, finds them again, and reports each change to those
 * who listen.
 */
@NullMarked
package dev.organic.plasma.internal.store;

import org.jspecify.annotations.NullMarked;
