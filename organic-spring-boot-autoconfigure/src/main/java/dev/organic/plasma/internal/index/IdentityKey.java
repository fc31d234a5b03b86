package dev.organic.plasma.internal.index;

import org.jspecify.annotations.Nullable;

/** A map key that stands for one very object, and calls none of its methods. */
public record IdentityKey(Object object) {

	@Override
	public boolean equals(@Nullable Object other) {
		return other instanceof IdentityKey that && object == that.object;
	}

	@Override
	public int hashCode() {
		return System.identityHashCode(object);
	}

}
