/**
 * The table of the plasma's store, which is here because the plasma needs only the JDK.
 * Not public API: anything here may change in any release.
 */
@NullMarked
package dev.organic.jdbc.internal.store;

import org.jspecify.annotations.NullMarked;
