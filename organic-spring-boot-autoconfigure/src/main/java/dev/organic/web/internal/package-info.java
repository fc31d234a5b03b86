/**
 * Reads routes from DNA and serves them on Spring MVC. Nothing here is a promise to
 * users.
 */
@NullMarked
package dev.organic.web.internal;

import org.jspecify.annotations.NullMarked;
