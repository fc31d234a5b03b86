package dev.organic;

import java.util.List;
import java.util.stream.Stream;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

class ArchitectureTests {

	private static final JavaClasses LIBRARY = new ClassFileImporter()
		.withImportOption(new ImportOption.DoNotIncludeTests())
		.importPackages("dev.organic");

	private static final List<List<String>> ROWS = List.of(List.of("chemical"), List.of("plasma"), List.of("dna"),
			List.of("reaction"), List.of("cell"), List.of("outbox", "gene", "web", "apidoc", "synapse"),
			List.of("actuate"), List.of("autoconfigure"));

	@Test
	void aPackageImportsOnlyFromTheRowsAboveIt() {
		for (int row = 0; row < ROWS.size() - 1; row++) {
			for (String name : ROWS.get(row)) {
				String[] forbidden = packages(
						ROWS.stream().skip(row).flatMap(List::stream).filter((other) -> !other.equals(name)));
				noClasses().that()
					.resideInAPackage("dev.organic." + name + "..")
					.should()
					.dependOnClassesThat()
					.resideInAnyPackage(forbidden)
					.allowEmptyShould(true)
					.check(LIBRARY);
			}
		}
		classes().should().resideInAnyPackage(packages(ROWS.stream().flatMap(List::stream))).check(LIBRARY);
	}

	@Test
	void chemicalsAndThePlasmaNeedOnlyTheJdk() {
		classes().that()
			.resideInAnyPackage("dev.organic.chemical..", "dev.organic.plasma..")
			.should()
			.onlyDependOnClassesThat()
			.resideInAnyPackage("java..", "org.jspecify..", "dev.organic..")
			.check(LIBRARY);
	}

	@Test
	void everyPackageIsNullMarked() {
		assertThat(LIBRARY.stream().map((type) -> type.getPackage()).distinct()).isNotEmpty()
			.allMatch((each) -> each.isAnnotatedWith(NullMarked.class));
	}

	private static String[] packages(Stream<String> names) {
		return names.map((name) -> "dev.organic." + name + "..").toArray(String[]::new);
	}

}
