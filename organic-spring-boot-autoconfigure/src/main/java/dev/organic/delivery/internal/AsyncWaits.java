package dev.organic.delivery.internal;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import dev.organic.chemical.internal.field.ChemicalKeys;
import dev.organic.chemical.internal.field.FieldPath;
import dev.organic.delivery.internal.transaction.Completion;
import dev.organic.delivery.internal.transaction.DeliveryLog;
import dev.organic.delivery.internal.transaction.Transactions;
import dev.organic.delivery.internal.wait.Emission;
import dev.organic.delivery.internal.wait.MemoryWaits;
import dev.organic.delivery.internal.wait.ReactionWaits;
import dev.organic.delivery.internal.wait.WaitRule;
import dev.organic.plasma.internal.join.JoinSpec;
import dev.organic.plasma.internal.join.KeyedJoin;
import dev.organic.plasma.internal.join.KeyedJoins;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * The waits of a reaction whose calls are in memory. A join's parts come together as they
 * are committed, and the wait begins with the last.
 *
 * @param join null unless it is one. It gives a list of the parts when it has them all.
 */
public record AsyncWaits(MemoryWaits memory, WaitRule rule, @Nullable FieldPath key, @Nullable KeyedJoin join,
		AsyncCall call) implements ReactionWaits {

	public static AsyncWaits of(MemoryWaits memory, WaitRule rule, @Nullable FieldPath key, @Nullable JoinSpec spec,
			KeyedJoins joins, AsyncCall call) {
		KeyedJoin join = (spec != null) ? joins.before(spec, (parts) -> parts) : null;
		if (join != null) {
			call.deferred().info().joinedBy(join);
		}
		ReactionInfo info = call.deferred().info();
		info.keyedBy(key);
		info.waitsBy(rule, memory.heldBy(info.id()));
		return new AsyncWaits(memory, rule, key, join, call);
	}

	@Override
	public Emission emission() {
		return memory.emission();
	}

	@Override
	public void start(Object chemical, Emission emission, boolean cancelling) {
		MemoryWaits.Slot slot = slotOf((key != null) ? ChemicalKeys.require(chemical, key) : null);
		if (join != null) {
			rule.check(chemical, true);
		}
		long due = (join == null) ? rule.dueAt(emission, List.of(chemical)) : 0;
		Consumer<Object> later = call.prepare(chemical, memory::release);
		memory.reserve(slot, rule.replaces() || cancelling, chemical);
		if (cancelling) {
			cancel(Objects.requireNonNull(slot.key()), chemical, emission.justBefore());
		}
		Transactions transactions = call.deferred().transactions();
		transactions.onCompletion(Completion.of(() -> {
			if (join == null) {
				add(slot, emission, due, List.of(chemical), () -> later.accept(chemical));
			}
			else {
				transactions.afterCallbacks(() -> addPart(join, slot, chemical, emission, later));
			}
		}, memory::release));
	}

	private void addPart(KeyedJoin open, MemoryWaits.Slot slot, Object chemical, Emission emission,
			Consumer<Object> later) {
		try {
			if (!memory.isCancelled(slot, emission.order())
					&& open.receive(chemical, emission.order()) instanceof List<?> parts) {
				add(slot, emission, rule.dueAt(emission, parts), parts, () -> later.accept(parts));
				return;
			}
		}
		catch (Throwable ex) {
			call.deferred().info().failed(ex);
			FailureNotices.report(call.deferred().announcer(), slot.reaction(), chemical, ex);
		}
		memory.release();
	}

	private void add(MemoryWaits.Slot slot, Emission emission, long due, List<?> chemicals, Runnable later) {
		memory.add(new MemoryWaits.Wait(slot, emission.order(), due, rule.capAt(emission), chemicals, () -> {
			// It still replaces an older one that commits after it has run.
			if (rule.replaces()) {
				memory.cancel(slot, emission.order());
			}
			later.run();
		}), rule.replaces());
	}

	@Override
	public void cancel(Object cancelled, Object chemical, Emission emission) {
		call.deferred().transactions().onCompletion(Completion.onCommit(() -> {
			memory.cancel(slotOf(cancelled), emission.order());
			if (join != null) {
				join.discard(cancelled, emission.order());
			}
		}));
	}

	private MemoryWaits.Slot slotOf(@Nullable Object value) {
		return new MemoryWaits.Slot(call.deferred().info().id(), value);
	}

	@Override
	public boolean takesRestored() {
		return true;
	}

	/** Ends its join, and leaves the waits to a newer version of the reaction. */
	public void retire() {
		if (join != null) {
			long open = join.count();
			join.closed();
			if (open > 0) {
				DeliveryLog.get()
					.warn("Dropped %d open join(s) of %s, which has ended or was replaced.".formatted(open,
							call.deferred().info().id()));
			}
		}
		call.closed();
	}

	@Override
	public void close() {
		retire();
		memory.dropAllOf(call.deferred().info().id());
	}

}
