package dev.organic.autoconfigure;

import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Scope;

import dev.organic.cell.Organelle;
import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalType;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

@ExtendWith(OutputCaptureExtension.class)
class StartUpReportTests {

	@TempDir
	Path folder;

	static Stream<Arguments> mistakes() {
		return Stream.of(mistake("plasma:\n  Mailer:\n    source: com.example.Absent", Render.class,
				"DNA key plasma.Mailer.source (application.yml, line 5)", "does not exist", "full name of a class"),
				mistake("plasma.Mailer.source: java.util.List", Render.class, "cannot be instantiated"),
				mistake("plasma:\n  Rendr: {a: 1}", Render.class,
						"DNA entry plasma.Rendr (application.yml, line 4) has no source and names no @Organelle",
						"Did you mean Render?"),
				mistake("plasma.P.source: " + Prototype.class.getName(), Render.class,
						"names a class of scope 'prototype'"),
				mistake("plasma: {Render: 5}", Render.class,
						"plasma.Render (application.yml, line 3) holds a value where a map belongs"),
				mistake("{plasma: {Render: {}}, membrane: {render: {}}}", Render.class, "has the same name as"),
				mistake("a: {b: '${nowhere}'}", Render.class, "DNA key a.b (application.yml, line 3)", "'nowhere'",
						"${name:default}"),
				mistake("a: {file: 1, b: '@a.fil'}", Render.class,
						"\"@a.fil\" in DNA key a.b (application.yml, line 3) leads nowhere", "Did you mean file?"),
				mistake("a: {b: '@a.c', c: '@a.b'}", Render.class, "is circular: a.b -> a.c -> a.b"),
				mistake("a: {b: '@a'}", Render.class, "is circular"),
				mistake("plasma.Wired: {}", Wired.class,
						"Wired#on takes its pattern from DNA key plasma.Wired.reactOn"),
				mistake("plasma.Wired.reactOn: '{a 1}'", Wired.class,
						"Wired#on, through DNA key plasma.Wired.reactOn (application.yml, line 3)", "column 4"),
				mistake("{}", BadPattern.class,
						"BadPattern#charge has the pattern \"{total: {$gte 5}}\": expected ':' at column 15."),
				mistake("{}", Unresolved.class, "Unresolved#on has a placeholder with no value", "'region'"),
				mistake("{}", WrongType.class,
						"WrongType#on has a parameter of type Invoice that can never fit the pattern \"order\"",
						"'invoice'"),
				mistake("{}", Scalar.class, "parameter of type int that can never fit"),
				mistake("{}", TooFew.class, "2 pattern(s) and 1 chemical parameter(s)", "$in"),
				mistake("{}", NoPattern.class, "NoPattern#on has no pattern"));
	}

	private static Arguments mistake(String dna, Class<?> bean, String... report) {
		return Arguments.of(dna, bean, report);
	}

	@ParameterizedTest
	@MethodSource("mistakes")
	void mistakeStopsStartUpWithAReport(String dna, Class<?> bean, String[] report, CapturedOutput output) {
		assertThatThrownBy(() -> Cells.withYaml(folder, "organic:\n  dna:\n" + dna.indent(4), bean).run())
			.isInstanceOf(RuntimeException.class);
		assertThat(output.getAll()).contains("APPLICATION FAILED TO START");
		assertThat(output.getAll().substring(output.getAll().lastIndexOf("Description:"))).contains(report)
			.contains("Action:");
	}

	@Test
	void yamlInALegacyCodePageIsExplained(@TempDir Path saved, CapturedOutput report) throws IOException {
		Files.writeString(saved.resolve("application.yml"), "organic.dna.data.city: Zürich",
				StandardCharsets.ISO_8859_1);
		assertThatThrownBy(() -> Cells.application(saved).run()).hasRootCauseInstanceOf(CharacterCodingException.class);
		assertThat(report).contains("Save the file as UTF-8");
	}

	@ChemicalType("invoice")
	record Invoice(int n) {
	}

	@Organelle
	static class Render {

	}

	@Organelle
	static class Wired {

		@Reaction("@reactOn")
		void on() {
		}

	}

	static class BadPattern {

		@Reaction("{total: {$gte 5}}")
		void charge() {
		}

	}

	static class Unresolved {

		@Reaction("{region: ${region}}")
		void on() {
		}

	}

	static class WrongType {

		@Reaction("order")
		void on(Invoice invoice) {
		}

	}

	static class Scalar {

		@Reaction("order")
		void on(int total) {
		}

	}

	static class TooFew {

		@Reaction({ "a", "b" })
		void on(Chemical either) {
		}

	}

	static class NoPattern {

		@Reaction
		void on() {
		}

	}

	@Scope("prototype")
	static class Prototype {

	}

}
