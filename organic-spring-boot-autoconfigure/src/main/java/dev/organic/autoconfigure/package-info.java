/**
 * The properties, and one auto-configuration for each feature. The names of the
 * properties and of the auto-configuration classes are public API.
 */
@NullMarked
package dev.organic.autoconfigure;

import org.jspecify.annotations.NullMarked;
