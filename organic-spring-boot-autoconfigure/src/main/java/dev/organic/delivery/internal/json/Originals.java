package dev.organic.delivery.internal.json;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;

/**
 * What a reading knows of the very chemical that was written, if that is still at hand.
 *
 * @param classes the user's classes in it, by id
 * @param objects its objects, by the identity of the JSON that each was written as
 */
record Originals(Map<String, Class<?>> classes, IdentityHashMap<Object, Object> objects) {

	static final Originals NONE = empty();

	static Originals empty() {
		return new Originals(new HashMap<>(), new IdentityHashMap<>(4));
	}

	Originals onlyClasses() {
		return new Originals(classes, NONE.objects);
	}

}
