/**
 * Who emits and who reacts, the counts between them, and the interceptors around each
 * call.
 */
@NullMarked
package dev.organic.plasma.internal.monitor;

import org.jspecify.annotations.NullMarked;
