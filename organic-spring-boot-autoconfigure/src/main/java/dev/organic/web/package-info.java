/**
 * The web membrane: HTTP routes from DNA, whose requests become chemicals, and rules for
 * URLs.
 */
@NullMarked
package dev.organic.web;

import org.jspecify.annotations.NullMarked;
