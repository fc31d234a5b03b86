/**
 * The endpoints' classes. Not public API: anything here may change in any release.
 */
@NullMarked
package dev.organic.actuate.internal;

import org.jspecify.annotations.NullMarked;
