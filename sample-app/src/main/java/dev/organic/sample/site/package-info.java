/**
 * The pages: a request passes from the Server to the Router, and on to Render and Styles.
 */
@NullMarked
package dev.organic.sample.site;

import org.jspecify.annotations.NullMarked;
