package dev.organic.outbox;

import java.nio.file.Path;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

import dev.organic.reaction.Delivery;
import dev.organic.reaction.Reaction;
import dev.organic.testing.InMemoryH2;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/** H2 writes a commit to its file some time later, unless it is told otherwise. */
@ExtendWith(OutputCaptureExtension.class)
class H2WriteDelayTests extends DatabaseSuite {

	private static final String STRICT = "organic.cell.strict=true";

	private static final String WARNING = "WARN.*WRITE_DELAY=0";

	@TempDir
	Path folder;

	H2WriteDelayTests() {
		super(InMemoryH2.newDatabase());
	}

	@ParameterizedTest
	@ValueSource(strings = { "", ";WRITE_DELAY=100" })
	void fileThatIsWrittenLateIsWarnedAbout(String setting, CapturedOutput output) {
		start(Durable.class, file(setting));
		assertThat(output).containsPattern(WARNING);
	}

	@Test
	void fileThatIsWrittenLateStopsAStrictCell() {
		assertThatThrownBy(() -> start(Durable.class, file(""), STRICT)).hasStackTraceContaining("WRITE_DELAY=0");
	}

	@ParameterizedTest
	@ValueSource(strings = { ";WRITE_DELAY=0", ";write_delay=0" })
	void fileThatIsWrittenAtOnceIsAccepted(String setting, CapturedOutput output) {
		start(Durable.class, file(setting), STRICT);
		assertThat(output).doesNotContainPattern(WARNING);
	}

	@Test
	void databaseInMemoryIsAccepted(CapturedOutput output) {
		start(Durable.class, STRICT);
		assertThat(output).doesNotContainPattern(WARNING);
	}

	@Test
	void fileThatTheLibraryDoesNotUseIsAccepted(CapturedOutput output) {
		start(Plain.class, file(""), STRICT, "organic.jdbc.initialize-schema=embedded");
		assertThat(output).doesNotContainPattern(WARNING);
	}

	private String file(String setting) {
		return "spring.datasource.url=jdbc:h2:file:" + folder.resolve("shop") + ";USER=sa" + setting;
	}

	static class Durable {

		@Reaction(pattern = "job", delivery = Delivery.DURABLE)
		void on() {
		}

	}

	static class Plain {

	}

}
