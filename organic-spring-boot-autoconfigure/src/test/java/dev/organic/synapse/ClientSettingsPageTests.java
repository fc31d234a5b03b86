package dev.organic.synapse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.junit.jupiter.api.Test;

import org.springframework.util.PatternMatchUtils;

import static org.assertj.core.api.Assertions.assertThat;

/** A new Kafka client may bring a setting that the guarantees rest on. */
class ClientSettingsPageTests {

	@Test
	void manualSaysOfEachSettingWhoseItIs() throws IOException {
		List<String> listed = Pattern.compile("`([a-z.]+\\*?)`")
			.matcher(Files.readString(Path.of("../docs/cells.md")))
			.results()
			.map((found) -> found.group(1))
			.toList();
		assertThat(
				Stream.of(ProducerConfig.configNames(), ConsumerConfig.configNames()).flatMap(Set::stream).distinct())
			.filteredOn((name) -> !PatternMatchUtils.simpleMatch(listed.toArray(String[]::new), name))
			.isEmpty();
	}

}
