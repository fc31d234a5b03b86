package dev.organic.dna.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

/** Which bean has which entry in DNA, and in what order. */
public final class Placements {

	/** The branches that the nucleus builds at start-up, in order. */
	public static final List<String> BRANCHES = List.of("membrane", "plasma");

	private final DnaTree root;

	private final List<Placement> entries;

	private final Map<String, Integer> built = new HashMap<>();

	private final Map<String, Integer> configured = new HashMap<>();

	public Placements(DnaTree root) {
		this.root = root;
		this.entries = BRANCHES.stream().flatMap((branch) -> Placement.in(root, branch).stream()).toList();
		for (int i = 0; i < entries.size(); i++) {
			Placement entry = entries.get(i);
			if (entry.isEnabled() && entry.source() != null) {
				built.put(entry.key(), i);
			}
			else if (entry.isEnabled()) {
				configured.put(Names.uniform(entry.key()), i);
			}
		}
	}

	public List<Placement> entries() {
		return entries;
	}

	/** Returns the position of a bean's entry; one with none comes after all others. */
	public int positionOf(String beanName) {
		Integer position = built.get(beanName);
		position = (position != null) ? position : configured.get(Names.uniform(beanName));
		return (position != null) ? position
				: configured.getOrDefault(Names.uniform(StringUtils.unqualify(beanName)), Integer.MAX_VALUE);
	}

	public @Nullable Placement of(String beanName) {
		int position = positionOf(beanName);
		return (position < entries.size()) ? entries.get(position) : null;
	}

	/** Returns a bean's own branch, which is empty if it has no entry. */
	public DnaTree dnaOf(String beanName) {
		Placement placement = of(beanName);
		return (placement != null) ? placement.dna()
				: new DnaTree(Segment.join("plasma", StringUtils.unqualify(beanName)), Node.Branch.EMPTY, null);
	}

	public DnaTree root() {
		return root;
	}

}
