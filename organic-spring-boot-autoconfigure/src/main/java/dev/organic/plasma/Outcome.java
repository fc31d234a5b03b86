package dev.organic.plasma;

import org.jspecify.annotations.Nullable;

/**
 * How one reaction ended. Both parts are null if it returned without an answer.
 *
 * @param answer what it answered
 * @param error what it threw or reported, never wrapped
 */
public record Outcome(@Nullable Object answer, @Nullable Throwable error) {
}
