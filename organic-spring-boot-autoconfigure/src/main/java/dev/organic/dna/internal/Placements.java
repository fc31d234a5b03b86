package dev.organic.dna.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import org.jspecify.annotations.Nullable;

import org.springframework.util.StringUtils;

/** Which bean has which entry in DNA, and in what order. */
public final class Placements {

	/** The branches that the nucleus builds at start-up, in order. */
	public static final List<String> BRANCHES = List.of("membrane", "plasma");

	private final DnaTree root;

	private final List<Placement> entries;

	/** The entries of the branches that were built on demand, by key. */
	private final Map<String, Placement> added = new ConcurrentHashMap<>();

	private final Map<String, Integer> built = new HashMap<>();

	private final Map<String, Integer> configured = new HashMap<>();

	public Placements(DnaTree root) {
		this.root = root;
		entries = BRANCHES.stream().flatMap((branch) -> Placement.in(root, branch).stream()).toList();
		for (int i = 0; i < entries.size(); i++) {
			Placement entry = entries.get(i);
			if (entry.isEnabled() && entry.source() != null) {
				built.put(entry.key(), i);
			}
			else if (entry.isEnabled()) {
				configured.put(RelaxedNames.uniform(entry.key()), i);
			}
		}
	}

	public List<Placement> entries() {
		return entries;
	}

	/** Returns the position of a bean's entry; one with none comes after all others. */
	public int positionOf(String beanName) {
		Placement late = added.get(beanName);
		if (late != null) {
			return entries.size()
					+ List.copyOf(root.branch(late.branch()).node().children().keySet()).indexOf(beanName);
		}
		Integer position = built.get(beanName);
		position = (position != null) ? position : configured.get(RelaxedNames.uniform(beanName));
		return (position != null) ? position
				: configured.getOrDefault(RelaxedNames.uniform(Placement.shortName(beanName)), Integer.MAX_VALUE);
	}

	public @Nullable Placement of(String beanName) {
		int position = positionOf(beanName);
		return (position < entries.size()) ? entries.get(position) : added.get(beanName);
	}

	public void add(Placement entry) {
		added.put(entry.key(), entry);
	}

	public void remove(Placement entry) {
		added.remove(entry.key());
	}

	/**
	 * Returns the entries with a source in all other branches, which may be built on
	 * demand.
	 */
	public List<Placement> onDemand() {
		List<Placement> found = new ArrayList<>();
		root.node().children().forEach((key, node) -> {
			if (!BRANCHES.contains(key) && !key.equals("genes")) {
				addSources(NameSegment.join("", key), node, found);
			}
		});
		return found;
	}

	private void addSources(String path, DnaNode node, List<Placement> found) {
		if (node instanceof DnaNode.Branch branch) {
			branch.children().forEach((key, child) -> {
				if (child instanceof DnaNode.Branch entry && entry.child("source") instanceof DnaNode.Leaf) {
					found.add(new Placement(path, key, root.other(NameSegment.join(path, key), entry)));
				}
				else {
					addSources(NameSegment.join(path, key), child, found);
				}
			});
		}
	}

	/**
	 * Returns an organelle's name: its key in DNA, else its bean's name without a package
	 * or an outer class.
	 */
	public String nameOf(String beanName) {
		Placement placement = of(beanName);
		String last = StringUtils.unqualify(beanName);
		return (placement != null) ? placement.key()
				: (!last.isEmpty() && Character.isUpperCase(last.charAt(0))) ? last : beanName;
	}

	/** Returns a bean's own branch, which is empty if it has no entry. */
	public DnaTree dnaOf(String beanName) {
		Placement placement = of(beanName);
		return (placement != null) ? placement.dna()
				: root.other(NameSegment.join("plasma", StringUtils.unqualify(beanName)), DnaNode.Branch.EMPTY);
	}

	public DnaTree root() {
		return root;
	}

}
