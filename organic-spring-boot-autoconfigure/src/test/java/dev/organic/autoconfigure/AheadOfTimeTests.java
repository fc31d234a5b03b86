package dev.organic.autoconfigure;

import java.util.List;

import org.junit.jupiter.api.Test;

import org.springframework.aot.generate.DefaultGenerationContext;
import org.springframework.aot.generate.InMemoryGeneratedFiles;
import org.springframework.aot.generate.NameGenerator;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.predicate.ReflectionHintsPredicates;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.aot.ApplicationContextAotGenerator;
import org.springframework.javapoet.ClassName;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;

import dev.organic.chemical.ChemicalType;
import dev.organic.dna.FromDna;
import dev.organic.reaction.Reaction;

import static org.assertj.core.api.Assertions.assertThat;

class AheadOfTimeTests {

	@Test
	void hintsCoverReactionsChemicalsAndSources() {
		try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
			TestPropertyValues
				.of("organic.dna.plasma.Now.source=" + Now.class.getName(),
						"organic.dna.workers.Later.source=" + Later.class.getName())
				.applyTo(context);
			context.register(Application.class);
			DefaultGenerationContext generation = new DefaultGenerationContext(
					new NameGenerator(ClassName.get("example", "Application")), new InMemoryGeneratedFiles());
			new ApplicationContextAotGenerator().processAheadOfTime(context, generation);
			ReflectionHintsPredicates reflection = RuntimeHintsPredicates.reflection();
			assertThat(List.of(reflection.onMethodInvocation(Now.class, "take"),
					reflection.onMethodInvocation(Later.class, "work"),
					reflection.onMethodInvocation(Taken.class, "id"), reflection.onMethodInvocation(Given.class, "id"),
					reflection.onType(Later.class).withMemberCategory(MemberCategory.INVOKE_DECLARED_CONSTRUCTORS),
					reflection.onType(Limits.class),
					reflection.onMethodInvocation(DataSourceTransactionManager.class, "doCleanupAfterCompletion"),
					RuntimeHintsPredicates.resource().forResource("dev/organic/outbox/schema/changelog.xml"),
					RuntimeHintsPredicates.resource()
						.forResource("dev/organic/outbox/schema/h2/current/R__organic.sql")))
				.allMatch((hint) -> hint.test(generation.getRuntimeHints()));
		}
	}

	@AutoConfigurationPackage
	@ImportAutoConfiguration(OrganicAutoConfiguration.class)
	static class Application {

	}

	record Taken(String id) {
	}

	@ChemicalType("given")
	record Given(String id) {
	}

	@FromDna
	record Limits(int size) {
	}

	static class Now {

		@Reaction
		void take(Taken taken) {
		}

	}

	record Later(Limits limits) {

		@Reaction("job")
		void work() {
		}

	}

}
