package dev.organic.dna.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.ChemicalPattern;

/**
 * The values of DNA that the application's own code has read as patterns. Only that
 * reading shows that they are any.
 */
public final class DnaPatterns {

	private final Map<String, ChemicalPattern> byPlace = new LinkedHashMap<>();

	private @Nullable BiConsumer<String, ChemicalPattern> listener;

	synchronized ChemicalPattern read(String place, ChemicalPattern pattern) {
		if (byPlace.putIfAbsent(place, pattern) == null && listener != null) {
			listener.accept(place, pattern);
		}
		return pattern;
	}

	/** Tells of each place once, now or when it is first read. */
	public synchronized void onRead(BiConsumer<String, ChemicalPattern> told) {
		listener = told;
		byPlace.forEach(told);
	}

}
