/**
 * Methods of beans that react to chemicals.
 */
@NullMarked
package dev.organic.reaction;

import org.jspecify.annotations.NullMarked;
