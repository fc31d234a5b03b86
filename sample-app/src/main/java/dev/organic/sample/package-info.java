/**
 * A small site made of organelles. Its wiring is in {@code application.yml}.
 */
@NullMarked
package dev.organic.sample;

import org.jspecify.annotations.NullMarked;
