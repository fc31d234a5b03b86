/**
 * Assembles a synapse from the parts below this package. Nothing here is a promise to
 * users.
 */
@NullMarked
package dev.organic.synapse.internal;

import org.jspecify.annotations.NullMarked;
