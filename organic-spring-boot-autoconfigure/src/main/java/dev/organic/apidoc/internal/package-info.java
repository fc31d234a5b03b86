/**
 * Adds routes to springdoc's document, reads Markdown and samples traffic. Nothing here
 * is a promise to users.
 */
@NullMarked
package dev.organic.apidoc.internal;

import org.jspecify.annotations.NullMarked;
