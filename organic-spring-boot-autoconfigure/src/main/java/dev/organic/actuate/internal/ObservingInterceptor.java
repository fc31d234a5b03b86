package dev.organic.actuate.internal;

import java.util.Map;
import java.util.function.Supplier;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import org.jspecify.annotations.Nullable;

import org.springframework.util.function.SingletonSupplier;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.Outline;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.monitor.Interceptor;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;

/**
 * Makes each reaction an {@link Observation}. A handover is one too, as a producer: that
 * is how a tracer's handler gets to write its headers into the context, from which the
 * deferred call reads them as a consumer.
 */
public final class ObservingInterceptor implements Interceptor {

	private final Supplier<ObservationRegistry> registry;

	public ObservingInterceptor(Supplier<ObservationRegistry> registry) {
		this.registry = SingletonSupplier.of(registry)::obtain;
	}

	@Override
	public void handOver(Map<String, String> context) {
		SenderContext<Map<String, String>> sender = new SenderContext<>(
				(carrier, key, value) -> context.put(key, value));
		sender.setCarrier(context);
		Observation.start("organic.handover", () -> sender, registry.get()).stop();
	}

	@Override
	public @Nullable Object around(Hop hop, ReactionCall next) throws Throwable {
		if (hop.isHandover()) {
			return next.receive(hop.chemical());
		}
		Observation observation = Observation.createNotStarted("organic.reaction", () -> contextOf(hop), registry.get())
			.contextualName(hop.reaction().id())
			.lowCardinalityKeyValue("reaction", hop.reaction().id())
			.highCardinalityKeyValue("chemical.type", Outline.shorten(Chemicals.typeOf(hop.chemical()), 255))
			.highCardinalityKeyValue("chemical.sender", hop.sender().name())
			.start();
		Object result;
		try (Observation.Scope scope = observation.openScope()) {
			result = next.receive(hop.chemical());
		}
		catch (Throwable ex) {
			observation.error(ex).stop();
			throw ex;
		}
		PlasmaMonitor.whenSettled(result, (error) -> ((error != null) ? observation.error(error) : observation).stop());
		return result;
	}

	private static Observation.Context contextOf(Hop hop) {
		Map<String, String> handedOver = hop.context();
		if (handedOver == null) {
			return new Observation.Context();
		}
		ReceiverContext<Map<String, String>> receiver = new ReceiverContext<>(Map::get);
		receiver.setCarrier(handedOver);
		return receiver;
	}

}
