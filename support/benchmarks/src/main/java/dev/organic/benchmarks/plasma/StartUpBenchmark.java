package dev.organic.benchmarks.plasma;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import javax.tools.ToolProvider;

import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.benchmarks.Applications;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;

/**
 * The first start in a new JVM of an application with 100 beans of 10 methods each.
 * Spring's has Organic turned off.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
@Fork(30)
public class StartUpBenchmark {

	private static final int BEANS = 100;

	private static final int METHODS = 10;

	private static final Path FOLDER = Path.of("target", "start-up");

	@Param({ "organic", "spring" })
	String bus = "";

	private Class<?>[] beans = {};

	private @Nullable ConfigurableApplicationContext context;

	/**
	 * Writes and compiles the beans, ahead of the measured JVMs. Each method has an event
	 * class of its own.
	 */
	static void generate() throws IOException {
		for (String bus : List.of("organic", "spring")) {
			String annotation = bus.equals("organic") ? Reaction.class.getName()
					: "org.springframework.context.event.EventListener";
			StringBuilder source = new StringBuilder(
					"package " + bus + "; public class Beans { public static int calls;");
			for (int bean = 0; bean < BEANS; bean++) {
				source.append("public static class B").append(bean).append(" {");
				for (int method = 0; method < METHODS; method++) {
					source.append("public record E%d() {} @%s public void on%1$d(E%1$d event) { calls++; }%n"
						.formatted(method, annotation));
				}
				source.append('}');
			}
			Path file = Files.writeString(Files.createDirectories(FOLDER.resolve(bus)).resolve("Beans.java"),
					source.append('}'));
			Applications.check("the compiler's status", 0,
					ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", file.toString()));
		}
	}

	@Setup
	public void load() throws Exception {
		ClassLoader loader = new URLClassLoader(new URL[] { FOLDER.toUri().toURL() }, getClass().getClassLoader());
		beans = new Class<?>[BEANS];
		for (int bean = 0; bean < BEANS; bean++) {
			beans[bean] = loader.loadClass(bus + ".Beans$B" + bean);
		}
	}

	@Benchmark
	public void start() {
		context = Applications.start(Map.of("organic.enabled", bus.equals("organic")), beans);
	}

	@TearDown
	public void check() throws Exception {
		ConfigurableApplicationContext started = Objects.requireNonNull(context);
		for (Class<?> bean : beans) {
			for (Class<?> type : bean.getDeclaredClasses()) {
				Object event = type.getConstructor().newInstance();
				started.publishEvent(event);
				started.getBeanProvider(Plasma.class).ifAvailable((plasma) -> plasma.emit(event));
			}
		}
		Applications.check("deliveries", BEANS * METHODS,
				Objects.requireNonNull(beans[0].getDeclaringClass()).getField("calls").getInt(null));
	}

}
