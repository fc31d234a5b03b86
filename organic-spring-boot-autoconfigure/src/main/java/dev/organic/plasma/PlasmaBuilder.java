package dev.organic.plasma;

import java.time.Clock;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.Chemicals;
import dev.organic.plasma.internal.PlasmaAssembly;
import dev.organic.plasma.internal.dispatch.DispatchSettings;

/** The settings of a {@link Plasma} that is made without Spring. Not thread-safe. */
public final class PlasmaBuilder {

	private Duration replyTimeout = Duration.ofSeconds(30);

	private int maxNesting = 64;

	private int maxStoreSize = 1_000_000;

	private int maxPendingEmits = 100_000;

	private int maxOpenJoins = 100_000;

	private boolean throwOnMissingHandler;

	private @Nullable String missingHandlersChemical;

	private @Nullable ChemicalMatcher matcher;

	private Executor executor = new CompletableFuture<Void>().defaultExecutor();

	private Clock clock = Clock.systemUTC();

	PlasmaBuilder() {
	}

	/**
	 * Sets how long an emit waits for each pending answer.
	 * @param timeout positive; 30 seconds by default
	 * @return this builder
	 */
	public PlasmaBuilder replyTimeout(Duration timeout) {
		if (timeout.isNegative() || timeout.isZero()) {
			throw new IllegalArgumentException("The reply timeout must be positive, and is " + timeout + ".");
		}
		replyTimeout = timeout;
		return this;
	}

	/**
	 * Sets how many emits may be nested on one thread before that counts as a loop.
	 * @param limit positive; 64 by default
	 * @return this builder
	 */
	public PlasmaBuilder maxNesting(int limit) {
		maxNesting = positive(limit, "The nesting limit");
		return this;
	}

	/**
	 * Sets how many chemicals the store holds before it refuses more.
	 * @param limit positive; 1,000,000 by default
	 * @return this builder
	 */
	public PlasmaBuilder maxStoreSize(int limit) {
		maxStoreSize = positive(limit, "The store's size");
		return this;
	}

	/**
	 * Sets how many {@link Plasma#emitAsync} calls may be unfinished before it refuses
	 * more.
	 * @param limit positive; 100,000 by default
	 * @return this builder
	 */
	public PlasmaBuilder maxPendingEmits(int limit) {
		maxPendingEmits = positive(limit, "The limit on pending emits");
		return this;
	}

	/**
	 * Sets how many keys one keyed join may wait for before it refuses more.
	 * @param limit positive; 100,000 by default
	 * @return this builder
	 */
	public PlasmaBuilder maxOpenJoins(int limit) {
		maxOpenJoins = positive(limit, "The limit on open joins");
		return this;
	}

	/**
	 * Makes an emit that no reaction matches throw {@link MissingHandlerException}.
	 * @param enabled false by default
	 * @return this builder
	 */
	public PlasmaBuilder throwOnMissingHandler(boolean enabled) {
		throwOnMissingHandler = enabled;
		return this;
	}

	/**
	 * Makes an emit that no reaction matches emit a notice, with the lost chemical in its
	 * field {@code chemical}.
	 * @param type the notice's type, by convention {@code plasma/missingHandler}; null,
	 * the default, for none
	 * @return this builder
	 */
	public PlasmaBuilder missingHandlersChemical(@Nullable String type) {
		missingHandlersChemical = (type != null) ? Chemicals.checkType(type) : null;
		return this;
	}

	/**
	 * Replaces the matching algorithm, and with it the indexes.
	 * @param matcher null, the default, for the built-in one
	 * @return this builder
	 */
	public PlasmaBuilder matcher(@Nullable ChemicalMatcher matcher) {
		this.matcher = matcher;
		return this;
	}

	/**
	 * Sets where {@link Plasma#emitAsync} runs reactions.
	 * @param executor by default that of {@link CompletableFuture}
	 * @return this builder
	 */
	public PlasmaBuilder executor(Executor executor) {
		this.executor = Objects.requireNonNull(executor, "The executor must not be null");
		return this;
	}

	/**
	 * Sets the clock by which chemicals are dated and expire.
	 * @param clock by default the system's
	 * @return this builder
	 */
	public PlasmaBuilder clock(Clock clock) {
		this.clock = Objects.requireNonNull(clock, "The clock must not be null");
		return this;
	}

	/**
	 * Makes the plasma. Later changes to this builder do not reach it.
	 * @return an empty plasma
	 */
	public Plasma build() {
		return PlasmaAssembly.assemble(
				new DispatchSettings(replyTimeout, maxNesting, maxPendingEmits, throwOnMissingHandler,
						missingHandlersChemical, executor, MissingHandlerException::new),
				matcher, clock, maxStoreSize, maxOpenJoins);
	}

	private static int positive(int limit, String what) {
		if (limit <= 0) {
			throw new IllegalArgumentException(what + " must be positive, and is " + limit + ".");
		}
		return limit;
	}

}
