package dev.organic.delivery.internal.transaction;

import org.jspecify.annotations.Nullable;

import org.springframework.transaction.PlatformTransactionManager;

/**
 * What a reaction's method asks of its transaction. Read-only is not among it, since the
 * transaction also completes a row and records further emits.
 *
 * @param manager null for the default
 * @param isolation as in Spring's definitions, where -1 is the default
 * @param timeout in seconds, or -1
 * @param none whether the method wants no transaction on the calling thread
 */
public record DeclaredTransaction(@Nullable PlatformTransactionManager manager, int isolation, int timeout,
		@Nullable String name, boolean none) {

	public static final DeclaredTransaction DEFAULT = new DeclaredTransaction(null, -1, -1, null, false);

	public static final DeclaredTransaction NONE = new DeclaredTransaction(null, -1, -1, null, true);

}
