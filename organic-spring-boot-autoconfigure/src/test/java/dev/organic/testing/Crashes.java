package dev.organic.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

import org.springframework.jdbc.core.simple.JdbcClient;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * For tests whose processes write numbers to the table {@code effect} until they are
 * killed. As an extension, it kills those that a test has left.
 */
public final class Crashes implements AfterEachCallback {

	private static final String OWN_CLASSES = Path.of("target", "classes").toAbsolutePath().toString();

	private final List<Process> processes = new ArrayList<>();

	public Process launch(Class<?> main, String log, String... arguments) throws IOException {
		return launchWith(OWN_CLASSES, main, log, arguments);
	}

	/** Launches a process that has this jar in place of the library's classes. */
	public Process launchWith(String library, Class<?> main, String log, String... arguments) throws IOException {
		List<String> command = new ArrayList<>(
				List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-Xmx256m",
						"-XX:TieredStopAtLevel=1", "-cp",
						System.getProperty("java.class.path").replace(OWN_CLASSES, library), main.getName()));
		command.addAll(List.of(arguments));
		Process process = new ProcessBuilder(command).redirectErrorStream(true)
			.redirectOutput(Path.of("target", log + "-" + processes.size() + ".log").toFile())
			.start();
		processes.add(process);
		return process;
	}

	@Override
	public void afterEach(ExtensionContext context) {
		processes.forEach(Process::destroyForcibly);
	}

	/** Counts the effects of one process, or with null of all. */
	public static long count(JdbcClient jdbc, Process process) {
		return jdbc.sql("SELECT COUNT(*) FROM effect" + ((process != null) ? " WHERE pid = " + process.pid() : ""))
			.query(Long.class)
			.single();
	}

	public static void assertOnceAndInKeyOrder(JdbcClient jdbc, int count, int keys) {
		List<Integer> effects = jdbc.sql("SELECT n FROM effect ORDER BY id").query(Integer.class).list();
		assertThat(effects.stream().sorted().toList()).isEqualTo(IntStream.range(0, count).boxed().toList());
		assertThat(effects.stream().collect(Collectors.groupingBy((n) -> n % keys)).values())
			.allSatisfy((ofKey) -> assertThat(ofKey).isSorted());
	}

}
