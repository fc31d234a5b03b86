package dev.organic.benchmarks.plasma;

import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

import io.micrometer.core.instrument.MeterRegistry;
import net.engio.mbassy.bus.MBassador;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.autoconfigure.OrganicObservabilityAutoConfiguration;
import dev.organic.benchmarks.Applications;
import dev.organic.plasma.Plasma;

/** A record to one listener, and to ten. */
@State(Scope.Thread)
@Warmup(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 10, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(4)
public class EmitBenchmark {

	private final Tick tick = new Tick();

	@Param({ "1", "10" })
	int listeners;

	@Param({ "organic", "metered", "spring", "guava", "greenrobot", "mbassador", "tuned-greenrobot", "no-bus" })
	String bus = "";

	private Consumer<Tick> emit = (none) -> {
	};

	@Setup
	public void subscribe() {
		Object listener = (listeners == 1) ? new Listeners.One() : new Listeners.Ten();
		emit = switch (bus) {
			case "organic" -> Applications.start(Map.of(), listener.getClass()).getBean(Plasma.class)::emit;
			case "metered" -> {
				ConfigurableApplicationContext context = Applications.start(Map.of(), listener.getClass(),
						Metered.class);
				Plasma plasma = context.getBean(Plasma.class);
				plasma.emit(tick);
				Applications.check("counted emits", 1,
						(long) context.getBean(MeterRegistry.class)
							.get("organic.chemicals")
							.tag("type", "Tick")
							.functionCounter()
							.count());
				yield plasma::emit;
			}
			case "spring" -> Applications.start(Map.of("organic.enabled", false), listener.getClass())::publishEvent;
			case "no-bus" -> Listeners.withoutABus(listeners);
			case "guava" -> {
				var guava = new com.google.common.eventbus.EventBus();
				guava.register(listener);
				yield guava::post;
			}
			case "greenrobot", "tuned-greenrobot" -> {
				// By default it delivers to listeners of supertypes, as all the others
				// do. The tuned one gives that up.
				var greenrobot = org.greenrobot.eventbus.EventBus.builder()
					.eventInheritance(bus.equals("greenrobot"))
					.build();
				greenrobot.register(listener);
				yield greenrobot::post;
			}
			default -> {
				MBassador<Tick> mbassador = new MBassador<>((error) -> {
					throw new IllegalStateException(error.getCause());
				});
				mbassador.subscribe(listener);
				yield mbassador::publish;
			}
		};
		tick.check(listeners, this::emit);
	}

	@Benchmark
	public void emit() {
		emit.accept(tick);
	}

	/** What the Actuator's starter adds by default. */
	@ImportAutoConfiguration({ MetricsAutoConfiguration.class, SimpleMetricsExportAutoConfiguration.class,
			CompositeMeterRegistryAutoConfiguration.class, OrganicObservabilityAutoConfiguration.class })
	static class Metered {

	}

}
