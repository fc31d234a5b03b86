/**
 * Finds reaction methods, checks them at start-up and subscribes them. Not public API:
 * anything here may change in any release.
 */
@NullMarked
package dev.organic.reaction.internal;

import org.jspecify.annotations.NullMarked;
