package dev.organic.released;

/** How the application's Jackson mapper names fields. */
enum Naming {

	DEFAULT("default"), SNAKE_CASE("snake-case", "spring.jackson.property-naming-strategy=SNAKE_CASE");

	private final String label;

	private final String[] properties;

	Naming(String label, String... properties) {
		this.label = label;
		this.properties = properties;
	}

	/** As the names of the fixtures spell it. */
	String label() {
		return label;
	}

	String[] properties() {
		return properties.clone();
	}

}
