package dev.organic.plasma;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.internal.ChemicalConverter;

/** What the views of a plasma share while their organelles are being wired. */
final class StartUp {

	/** Null unless reactions are still to be wired. */
	volatile @Nullable EarlyChemicals early;

	volatile @Nullable ChemicalConverter converter;

}
