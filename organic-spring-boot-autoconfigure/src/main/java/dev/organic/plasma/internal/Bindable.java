package dev.organic.plasma.internal;

import java.lang.reflect.Type;

/** A chemical that has its own way of filling a user's class. */
public interface Bindable {

	Object bind(Type target);

}
