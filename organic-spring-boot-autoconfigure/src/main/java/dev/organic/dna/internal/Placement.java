package dev.organic.dna.internal;

import java.util.List;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

/**
 * The entry of one organelle in DNA.
 *
 * @param branch the branch that lists it, such as {@code membrane}
 * @param key its name, as written
 * @param dna its own branch
 */
public record Placement(String branch, String key, DnaTree dna) {

	/** Returns the entries of a branch, in the order written. */
	public static List<Placement> in(DnaTree root, String branch) {
		DnaTree entries = root.branch(branch);
		return entries.node()
			.children()
			.keySet()
			.stream()
			.map((key) -> new Placement(branch, key, entries.branch(key)))
			.toList();
	}

	public @Nullable String source() {
		return dna.get("source", String.class);
	}

	public boolean isEnabled() {
		return !Boolean.FALSE.equals(dna.get("enabled", Boolean.class));
	}

	/**
	 * Whether the key names this bean in some letter case. The bean of a nested class is
	 * named {@code outer.Inner} if it is scanned, and {@code com.example.Outer$Inner} if
	 * it is imported.
	 */
	public boolean resembles(String beanName) {
		String uniform = RelaxedNames.uniform(key);
		return uniform.equals(RelaxedNames.uniform(beanName))
				|| uniform.equals(RelaxedNames.uniform(shortName(beanName)));
	}

	static String shortName(String beanName) {
		return StringUtils.unqualify(beanName.replace('$', '.'));
	}

	@Override
	public String toString() {
		return "DNA entry " + dna.path() + dna.node().where();
	}

}
