package dev.organic.plasma.internal.call;

/** A chemical from a table or a topic cannot become the class that was asked for. */
public final class UnfitChemicalException extends IllegalArgumentException {

	private final transient Object chemical;

	public UnfitChemicalException(Object chemical, IllegalArgumentException reason) {
		super(reason.getMessage(), reason.getCause());
		this.chemical = chemical;
	}

	public boolean isAbout(Object other) {
		return chemical == other;
	}

}
