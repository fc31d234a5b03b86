package dev.organic.plasma.internal.store;

import java.util.List;

import dev.organic.plasma.internal.index.Selector;

/** The store, for those who only look. */
public interface StoredChemicals {

	/** Lists the matches, oldest first. */
	List<? extends StoredChemical> all(Selector selector);

	int size();

}
