package dev.organic.reaction.internal;

import java.util.List;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationListener;
import org.springframework.context.PayloadApplicationEvent;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.dispatch.Announcer;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * Lets chosen application events into the plasma and chosen chemicals out of it. What
 * crossed one way does not cross back.
 */
public final class SpringEventBridge implements ApplicationListener<ApplicationEvent>, AutoCloseable {

	/** The innermost object that is crossing on this thread. */
	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<@Nullable Object> crossing = new ThreadLocal<>();

	private final Announcer announcer;

	private final Predicate<Object> in;

	private final @Nullable Subscription out;

	public SpringEventBridge(Plasma plasma, ApplicationEventPublisher publisher, List<ChemicalPattern> in,
			List<ChemicalPattern> out) {
		PlasmaParts parts = PlasmaParts.of(plasma);
		announcer = parts.announcer();
		this.in = in.isEmpty() ? (event) -> false : parts.matching().testFor(new Selector(in, null));
		this.out = out.isEmpty() ? null
				: parts.registry()
					.tap(parts.monitor()
						.participants()
						.application()
						.reaction("organic.spring-events.out")
						.describe(ReactionInfo.Description.inline(out)), new Selector(out, null), (chemical) -> {
							Object sent = RestoredChemical.asSent(chemical);
							Object event = Chemicals.isSchemaless(sent.getClass()) ? Chemical.from(chemical) : sent;
							cross(FieldCarrier.unwrap(event), () -> publisher.publishEvent(event));
							return null;
						});
	}

	@Override
	public void onApplicationEvent(ApplicationEvent event) {
		Object chemical = FieldCarrier
			.unwrap((event instanceof PayloadApplicationEvent<?> payload) ? payload.getPayload() : event);
		if (Chemicals.isChemical(chemical) && in.test(chemical)) {
			cross(chemical, () -> announcer.announce(chemical));
		}
	}

	/** An echo is told by its thread, so this listener stays on the publisher's. */
	@Override
	public boolean supportsAsyncExecution() {
		return false;
	}

	private void cross(Object chemical, Runnable delivery) {
		Object outer = crossing.get();
		if (outer == chemical) {
			return;
		}
		crossing.set(chemical);
		try {
			delivery.run();
		}
		finally {
			crossing.set(outer);
		}
	}

	@Override
	public void close() {
		if (out != null) {
			out.close();
		}
	}

}
