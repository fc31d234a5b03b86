package dev.organic.cell.profiles;

import java.nio.file.Path;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Component;

import dev.organic.cell.Organelle;
import dev.organic.dna.Dna;
import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/** Settings may stand in one file for beans that only some profiles have. */
@ExtendWith(OutputCaptureExtension.class)
class ProfileTests {

	@TempDir
	Path folder;

	private SpringApplicationBuilder strict(String yaml, Class<?>... beans) {
		return Cells.withYaml(folder, yaml, beans).properties("organic.cell.strict=true");
	}

	@Test
	void entryWaitsForItsProfileAndSoDoItsPlaceholdersAndPolicies(CapturedOutput output) {
		String yaml = """
				organic.dna.plasma.Mailer: { host: "${smtp.host}" }
				organic.reactions.[mailer#send].attempts: 3
				""";
		try (ConfigurableApplicationContext context = strict(yaml, Mailer.class).profiles("dev").run()) {
			assertThat(context.getBeansOfType(Mailer.class)).isEmpty();
			assertThat(output).doesNotContain("WARN");
		}
		try (ConfigurableApplicationContext context = strict(yaml, Mailer.class).profiles("prod")
			.properties("smtp.host=mail")
			.run()) {
			assertThat(context.getBean(Mailer.class).host).isEqualTo("mail");
		}
		assertThatThrownBy(() -> strict(yaml, Mailer.class).profiles("prod").run())
			.hasStackTraceContaining("placeholder with no value");
	}

	@Test
	void anyConditionOnAClassOrABeanMethodCounts(CapturedOutput output) {
		try (ConfigurableApplicationContext context = strict(
				"organic.dna.plasma: { Flagged: { a: 1 }, Backup: { b: 2 } }", Flagged.class, Factory.class)
			.run()) {
			assertThat(context.isActive()).isTrue();
			assertThat(output).doesNotContain("WARN");
		}
	}

	@Test
	void organelleBehindAConfigurationThatIsOffIsFoundInTheApplicationsPackages(CapturedOutput output) {
		try (ConfigurableApplicationContext context = strict("""
				organic.dna.plasma.Imported: { a: 1 }
				organic.reactions.[plain#work].attempts: 3
				""", Root.class, OnlyInProd.class, Plain.class).run()) {
			assertThat(context.getBeansOfType(Imported.class)).isEmpty();
			assertThat(output).contains("plasma.Imported", "is not a bean of this application");
		}
	}

	@Test
	void misspeltNameStillStopsStartUpAndIsToldTheRightOne() {
		assertThatThrownBy(() -> strict("organic.dna.plasma.Mailr: { a: 1 }", Root.class, Mailer.class).run())
			.hasMessageContainingAll("names no @Organelle", "Did you mean Mailer?");
		assertThatThrownBy(() -> strict("organic.reactions.[mailer#sent].attempts: 3", Root.class, Mailer.class).run())
			.hasMessageContaining("names no reaction");
	}

	@Test
	void geneThatAddressesAnOrganelleThatIsOffIsToldWhy() {
		assertThatThrownBy(() -> Cells.withYaml(folder, """
				organic.dna.plasma.Mailer: { host: a }
				organic.dna.genes.tell: { triggers: a, emit: mail, to: Mailer }
				""", Mailer.class).run()).hasMessageContaining("does not run");
	}

	@AutoConfigurationPackage
	static class Root {

	}

	@Organelle("mailer")
	@Profile("prod")
	static class Mailer {

		final String host;

		Mailer(Dna dna) {
			host = dna.get("host", String.class);
		}

		@Reaction(pattern = "mail", delivery = Delivery.ASYNC)
		void send() {
		}

	}

	@Organelle
	@ConditionalOnBooleanProperty("flag")
	static class Flagged {

	}

	@Organelle
	static class Imported {

	}

	@Component("plain")
	@Profile("prod")
	static class Plain {

		@Reaction(pattern = "work", delivery = Delivery.ASYNC)
		void work() {
		}

	}

	@Profile("prod")
	@Import(Imported.class)
	static class OnlyInProd {

	}

	static class Factory {

		@Bean
		@Profile("prod")
		Imported backup() {
			return new Imported();
		}

	}

}
