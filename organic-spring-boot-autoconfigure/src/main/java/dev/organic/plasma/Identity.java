package dev.organic.plasma;

import org.jspecify.annotations.Nullable;

/** A map key that stands for one very object, and calls none of its methods. */
record Identity(Object object) {

	@Override
	public boolean equals(@Nullable Object other) {
		return other instanceof Identity that && object == that.object;
	}

	@Override
	public int hashCode() {
		return System.identityHashCode(object);
	}

}
