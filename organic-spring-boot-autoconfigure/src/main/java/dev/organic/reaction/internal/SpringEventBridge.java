package dev.organic.reaction.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationEvent;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.PayloadApplicationEvent;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.util.ObjectUtils;

import dev.organic.chemical.Chemical;
import dev.organic.chemical.ChemicalPattern;
import dev.organic.chemical.internal.RestoredChemical;
import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.chemical.internal.field.FieldCarrier;
import dev.organic.chemical.internal.pattern.PatternScope;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.reaction.Reaction;
import dev.organic.reaction.internal.check.ClassNames;
import dev.organic.reaction.internal.check.PackageScan;

/**
 * Lets application events into the plasma and chosen chemicals out of it. What crossed
 * one way does not cross back.
 * <p>
 * Where a child context shares its parent's plasma, the child's bridge admits the child's
 * events, by the settings of both.
 */
public final class SpringEventBridge implements WiringStep, AutoCloseable {

	private static final String OUT = "organic.spring-events.out";

	private static final Log logger = LogFactory.getLog(Reaction.class);

	/**
	 * The innermost object that is crossing on this thread, by any bridge of this plasma.
	 */
	@SuppressWarnings("ThreadLocalUsage")
	private final ThreadLocal<@Nullable Object> crossing;

	private final ConfigurableApplicationContext context;

	private final Plasma plasma;

	private final PlasmaParts parts;

	private final Settings settings;

	private final @Nullable SpringEventBridge parent;

	private final WantedEvents wanted;

	private final HandedOnEvents handedOn = new HandedOnEvents();

	private final EventPatterns in;

	private final EventPatterns out;

	private final @Nullable Subscription tap;

	public SpringEventBridge(Plasma plasma, ConfigurableApplicationContext context, Settings settings,
			Set<Class<?>> taken) {
		this.plasma = plasma;
		this.context = context;
		this.settings = settings;
		parts = PlasmaParts.of(plasma);
		parent = Optional.ofNullable(context.getParent())
			.map((above) -> above.getBeanProvider(SpringEventBridge.class).getIfAvailable())
			.filter((above) -> above.plasma == plasma)
			.orElse(null);
		crossing = (parent != null) ? parent.crossing : new ThreadLocal<>();
		wanted = new WantedEvents(settings.byClass(), taken, parts.types());

		ClassNames classes = new ClassNames(PackageScan.of(context), taken);
		in = new EventPatterns(settings.in(), parts.matching(), classes);
		out = new EventPatterns(settings.out(), parts.matching(), classes);
		tap = settings.out().isEmpty() ? null
				: parts.registry()
					.tap(parts.monitor()
						.participants()
						.application()
						.reaction(OUT)
						.describe(ReactionInfo.Description.inline(settings.out())),
							out.namesNoClass() ? new Selector(settings.out(), null)
									: new Selector(Selector.EVERYTHING.patterns(), out::matches),
							this::publish);
	}

	/**
	 * Emits an event's payload, the event, or both.
	 * @param listed whether to take what {@code in} lists
	 * @param byClass whether to take the rest of what is wanted
	 */
	void admit(ApplicationEvent event, boolean listed, boolean byClass) {
		Object payload = (event instanceof PayloadApplicationEvent<?> wrapper)
				? FieldCarrier.unwrap(wrapper.getPayload()) : null;
		if (payload != null && isCrossing(payload)) {
			return;
		}
		if (payload != null && Chemicals.isChemical(payload)) {
			admit(payload, listed, byClass);
		}
		admit((Object) event, listed, byClass);
	}

	private void admit(Object chemical, boolean listed, boolean byClass) {
		if (isCrossing(chemical)) {
			return;
		}
		if (inLine((each) -> each.lists(chemical)) ? listed : byClass && isWanted(chemical)) {
			List<Object> answers = cross(chemical, () -> parts.announcer().announce(chemical));
			if (takesAll()) {
				answers.stream()
					.flatMap(SpringEventBridge::eventsIn)
					.filter((answer) -> answer != chemical)
					.forEach(context::publishEvent);
			}
		}
	}

	private boolean isWanted(Object event) {
		return inLine((each) -> each.wanted.contains(event)) && !inLine((each) -> each.handedOn.wasEmitted(event))
				&& (takesAll() || !inLine((each) -> each.handedOn.isLeftToAListener(event)));
	}

	private boolean takesAll() {
		return inLine((each) -> each.settings.byClass() == ByClass.ALL);
	}

	/** Tests this bridge and its ancestors on the same plasma. */
	private boolean inLine(Predicate<SpringEventBridge> test) {
		return test.test(this) || (parent != null && parent.inLine(test));
	}

	/** A wide pattern means the payload alone. */
	private boolean lists(Object chemical) {
		return !settings.in().isEmpty()
				&& ((chemical instanceof PayloadApplicationEvent<?>) ? in.names(chemical) : in.matches(chemical));
	}

	/** As with what a listener returns. */
	private static Stream<?> eventsIn(Object answer) {
		return ((answer instanceof Collection<?> many) ? many.stream()
				: answer.getClass().isArray() ? Arrays.stream(ObjectUtils.toObjectArray(answer)) : Stream.of(answer))
			.filter(Objects::nonNull);
	}

	private @Nullable Object publish(Object chemical) {
		Object sent = RestoredChemical.asSent(chemical);
		Object event = Chemicals.isSchemaless(sent.getClass()) ? Chemical.from(chemical) : sent;
		if (!isCrossing(FieldCarrier.unwrap(event))) {
			cross(FieldCarrier.unwrap(event), () -> {
				if (parent != null && parent.inLine((each) -> each.out.matches(chemical))) {
					context
						.getBean(AbstractApplicationContext.APPLICATION_EVENT_MULTICASTER_BEAN_NAME,
								ApplicationEventMulticaster.class)
						.multicastEvent((event instanceof ApplicationEvent own) ? own
								: new PayloadApplicationEvent<>(context, event));
				}
				else {
					context.publishEvent(event);
				}
				return List.of();
			});
		}
		return null;
	}

	boolean isCrossing(Object chemical) {
		return crossing.get() == FieldCarrier.unwrap(chemical);
	}

	private List<Object> cross(Object chemical, Supplier<List<Object>> delivery) {
		Object outer = crossing.get();
		crossing.set(chemical);
		try {
			return delivery.get();
		}
		finally {
			crossing.set(outer);
		}
	}

	@Override
	public void wire() {

	}

	@Override
	public void check() {
		if (parts.matching().matcher() == null && !parts.monitor().participants().admitsAnyName()
				&& !(settings.in().isEmpty() && settings.out().isEmpty())) {
			Set<String> named = parts.monitor()
				.reactions()
				.stream()
				.filter((reaction) -> !reaction.id().equals(OUT))
				.flatMap((reaction) -> Stream.ofNullable(reaction.description()))
				.flatMap((description) -> description.patterns().stream())
				.flatMap((pattern) -> PatternScope.types(pattern).stream())
				.collect(Collectors.toSet());
			Predicate<String> reactedTo = (type) -> parts.types().namesType(type, false);
			WiringException.reportAll(
					Stream
						.concat(in.faults("organic.spring-events.in", reactedTo, named, false).stream(),
								out.faults(OUT, reactedTo, named, true).stream())
						.toList(),
					settings.strict(), logger);
		}
	}

	@Override
	public void opened() {
		context.getBean(SpringEventListener.class)
			.open(this, inLine((each) -> each.settings.byClass() != ByClass.NONE)
					&& handedOn.find(context.getBeanFactory(), parts, this::isCrossing));
	}

	@Override
	public void close() {
		handedOn.close();
		if (tap != null) {
			tap.close();
		}
	}

	/**
	 * The properties under {@code organic.spring-events}, and whether the cell is strict.
	 */
	public record Settings(List<ChemicalPattern> in, List<ChemicalPattern> out, ByClass byClass, boolean strict) {
	}

}
