package dev.organic.plasma.internal.dispatch;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;

import org.jspecify.annotations.Nullable;

import dev.organic.plasma.Subscription;
import dev.organic.plasma.internal.call.DirectCall;
import dev.organic.plasma.internal.call.Failures;
import dev.organic.plasma.internal.call.LinkingCall;
import dev.organic.plasma.internal.call.ReactionCall;
import dev.organic.plasma.internal.index.IndexEntry;
import dev.organic.plasma.internal.index.IndexNode;
import dev.organic.plasma.internal.index.Selector;
import dev.organic.plasma.internal.monitor.HeldCalls;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/** One subscription, as the index holds it. */
final class IndexedSubscription implements Subscription, IndexEntry {

	private final Subscriptions owner;

	final Selector selector;

	final ReactionInfo info;

	/** The id of its participant. */
	final int participant;

	/** The user's function, or the name of a library's reaction. */
	private final Object label;

	/** Its place in the order of subscription. Written before it is published. */
	long sequence;

	/** What the index could not decide. Written before it is published. */
	@Nullable Predicate<Object> residual;

	/**
	 * Null once it is closed, so that a dead slot in a bucket holds on to no call.
	 */
	volatile @Nullable ReactionCall call;

	// The rest is guarded by the owner's lock.

	List<IndexNode> nodes = List.of();

	@Nullable IndexedSubscription previousOfFunction;

	@Nullable IndexedSubscription nextOfFunction;

	IndexedSubscription(Subscriptions owner, Selector selector, Object label, ReactionInfo info) {
		this.info = info;
		participant = info.participant().id();
		this.owner = owner;
		this.selector = selector;
		this.label = label;
	}

	/**
	 * Returns who takes a chemical that the index found it for, or null if it does not
	 * match after all.
	 */
	@Nullable ReactionCall callFor(Object chemical) {
		ReactionCall target = call;
		Predicate<Object> test = residual;
		DirectCall direct = (target instanceof LinkingCall linking) ? linking.direct() : null;
		if (direct != null) {
			owner.redirect(this, direct);
		}
		return (target == null || test == null || test.test(chemical)) ? target : null;
	}

	/** Returns what the emitter is thrown for a failure of this reaction. */
	RuntimeException failure(Throwable failure, Object chemical) {
		if (failure instanceof EmitLoopException loop) {
			loop.unwound(name(), chemical);
		}
		return Failures.unchecked(failure, name(), chemical);
	}

	/** Null unless it is a join. */
	@Nullable HeldCalls join() {
		return (call instanceof HeldCalls open) ? open : info.joins();
	}

	Object label() {
		return label;
	}

	String name() {
		if (label instanceof String name) {
			return name;
		}
		String type = label.getClass().getName();
		int lambda = type.indexOf("$$Lambda");
		String home = (lambda < 0) ? type : type.substring(0, lambda);
		return home.substring(home.lastIndexOf('.') + 1)
				+ selector.patterns().stream().map(Object::toString).collect(Collectors.joining(", ", "(", ")"));
	}

	@Override
	public long sequence() {
		return sequence;
	}

	@Override
	public boolean isOpen() {
		return call != null;
	}

	@Override
	public boolean matches(Object chemical) {
		return selector.test(chemical, null);
	}

	@Override
	public void close() {
		owner.remove(this);
	}

}
