package dev.organic.plasma.internal;

import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.ChemicalMatcher;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.dispatch.DispatchSettings;
import dev.organic.plasma.internal.dispatch.Dispatcher;
import dev.organic.plasma.internal.dispatch.Emitter;
import dev.organic.plasma.internal.dispatch.HandedOverCalls;
import dev.organic.plasma.internal.dispatch.ReplayingRegistry;
import dev.organic.plasma.internal.dispatch.StoreChanges;
import dev.organic.plasma.internal.dispatch.Subscriptions;
import dev.organic.plasma.internal.index.PatternMatching;
import dev.organic.plasma.internal.join.KeyedJoins;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;
import dev.organic.plasma.internal.monitor.ReactionInfo;
import dev.organic.plasma.internal.monitor.Rewindable;
import dev.organic.plasma.internal.store.ChemicalStore;
import dev.organic.plasma.internal.store.ReportingStore;
import dev.organic.plasma.internal.time.CellTime;

/**
 * Makes the parts of one plasma and connects them. All views of the plasma share these.
 */
public record PlasmaAssembly(PatternMatching matching, PlasmaMonitor monitor, ChemicalStore store,
		ReportingStore reportingStore, StoreChanges storeChanges, ReplayingRegistry registry, HandedOverCalls calls,
		KeyedJoins joins, ClassConversion conversion, CellTime time) implements Rewindable {

	public static Plasma assemble(DispatchSettings settings, @Nullable ChemicalMatcher matcher, Clock clock,
			int maxStoreSize, int maxOpenJoins) {
		PatternMatching matching = new PatternMatching(matcher);
		PlasmaMonitor monitor = new PlasmaMonitor();
		CellTime time = new CellTime(clock);
		ChemicalStore store = new ChemicalStore(matching, time.clock(), maxStoreSize);
		ReportingStore reportingStore = new ReportingStore(store);
		Subscriptions reactions = new Subscriptions(matching);
		Subscriptions pipes = new Subscriptions(PatternMatching.BUILT_IN);
		Dispatcher dispatcher = new Dispatcher(reactions, pipes, settings, monitor);
		Emitter emitter = new Emitter(dispatcher, reactions, reportingStore);
		return new DefaultPlasma(
				new PlasmaAssembly(matching, monitor, store, reportingStore,
						new StoreChanges(reportingStore, dispatcher),
						new ReplayingRegistry(reactions, pipes, store, dispatcher, monitor),
						new HandedOverCalls(dispatcher, reactions, monitor),
						new KeyedJoins(maxOpenJoins, time, settings.executor(), emitter), new ClassConversion(), time),
				emitter);
	}

	/** Covers the application's own functions, the parts of joins, and the store. */
	@Override
	public Runnable checkpoint() {
		Stream<Rewindable> joined = monitor.reactions().stream().map(ReactionInfo::join).filter(Objects::nonNull);
		List<Runnable> steps = Stream.concat(Stream.concat(Stream.of(registry), joined), Stream.of(reportingStore))
			.map(Rewindable::checkpoint)
			.toList();
		return () -> steps.forEach(Runnable::run);
	}

}
