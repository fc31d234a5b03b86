package dev.organic;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import com.tngtech.archunit.core.domain.JavaClass;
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

	private static final List<String> PACKAGES = List.of("chemical", "plasma", "dna", "delivery", "reaction", "cell",
			"jdbc", "outbox", "gene", "web", "apidoc", "synapse", "actuate", "autoconfigure");

	private static final List<String> FEATURES = List.of("outbox", "gene", "web", "apidoc", "synapse");

	/** The subpackages of {@code internal}. Its own classes come after them all. */
	private static final Map<String, List<String>> PARTS = Map.ofEntries(
			Map.entry("chemical", List.of("field", "pattern")),
			Map.entry("plasma", List.of("time", "index", "call", "monitor", "store", "dispatch", "join")),
			Map.entry("delivery", List.of("json", "transaction", "wait")), Map.entry("reaction", List.of("check")),
			Map.entry("jdbc", List.of("database", "store", "timer")), Map.entry("outbox", List.of("wait")),
			Map.entry("synapse", List.of("wire", "broker", "send", "receive", "share")));

	@Test
	void aPackageImportsOnlyFromThoseBeforeIt() {
		assertOrder(PACKAGES.stream().map(ArchitectureTests::whole).toList());
	}

	@Test
	void featuresDoNotKnowEachOtherButThatApidocDescribesRoutes() {
		for (String feature : FEATURES) {
			assertNoImport(whole(feature),
					FEATURES.stream()
						.filter((other) -> !other.equals(feature) && !(feature.equals("apidoc") && other.equals("web")))
						.map(ArchitectureTests::whole)
						.toList());
		}
	}

	@Test
	void aPartImportsOnlyFromThoseBeforeIt() {
		PARTS.keySet().forEach((name) -> assertOrder(internalsOf(name)));
	}

	@Test
	void everyClassIsInAPackageOrPartThatHasItsPlaceInTheOrder() {
		classes().should()
			.resideInAnyPackage(PACKAGES.stream()
				.flatMap((name) -> Stream.concat(Stream.of("dev.organic." + name), internalsOf(name).stream()))
				.toArray(String[]::new))
			.check(LIBRARY);
	}

	@Test
	void aTopFolderListsTheApi() {
		classes().that()
			.resideInAPackage("dev.organic.*")
			.and()
			.resideOutsideOfPackage("dev.organic.autoconfigure")
			.and()
			.areTopLevelClasses()
			.and()
			.doNotHaveSimpleName("package-info")
			.should()
			.bePublic()
			.andShould()
			.resideOutsideOfPackages("dev.organic.delivery", "dev.organic.jdbc", "dev.organic.actuate")
			.check(LIBRARY);
	}

	@Test
	void thePlasmasPartsDoNotInheritFromEachOther() {
		String internal = "dev.organic.plasma.internal";
		assertThat(LIBRARY.stream().filter((type) -> type.getPackageName().startsWith(internal))).isNotEmpty()
			.noneMatch((type) -> type.getAllRawSuperclasses()
				.stream()
				.map(JavaClass::getPackageName)
				.anyMatch((inherited) -> inherited.startsWith(internal) && !inherited.equals(type.getPackageName())));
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

	private static String whole(String name) {
		return "dev.organic." + name + "..";
	}

	private static List<String> internalsOf(String name) {
		String internal = "dev.organic." + name + ".internal";
		return Stream
			.concat(PARTS.getOrDefault(name, List.of()).stream().map((part) -> internal + "." + part),
					Stream.of(internal))
			.toList();
	}

	private static void assertOrder(List<String> packages) {
		for (int i = 0; i < packages.size() - 1; i++) {
			assertNoImport(packages.get(i), packages.subList(i + 1, packages.size()));
		}
	}

	private static void assertNoImport(String from, List<String> forbidden) {
		noClasses().that()
			.resideInAPackage(from)
			.should()
			.dependOnClassesThat()
			.resideInAnyPackage(forbidden.toArray(String[]::new))
			.check(LIBRARY);
	}

}
