package dev.organic.cell;

/**
 * Who emitted a chemical. A reaction may take it as a further parameter.
 *
 * @param name the name of the organelle, gene, route or remote cell, else
 * {@code application}
 */
public record Sender(String name) {

	@Override
	public String toString() {
		return name;
	}

}
