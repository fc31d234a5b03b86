/**
 * Describes HTTP routes: from their reactions' types, from Markdown, and from live
 * traffic.
 */
@NullMarked
package dev.organic.apidoc;

import org.jspecify.annotations.NullMarked;
