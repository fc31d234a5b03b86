package dev.organic.web.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

import org.jspecify.annotations.Nullable;

import org.springframework.util.ObjectUtils;

import dev.organic.plasma.internal.dispatch.Audience;
import dev.organic.plasma.internal.dispatch.ReactionResult;
import dev.organic.plasma.internal.dispatch.SelectiveEmit;
import dev.organic.plasma.internal.dispatch.SelectiveEmitter;
import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.plasma.internal.monitor.ReactionInfo;

/**
 * What is left to do for one request. Each step leaves the later ones here and none on
 * the stack, so the request can give up its thread wherever an answer is pending.
 */
final class RequestSteps {

	/** The way down to the action, which the first answer ends. */
	final Deque<Step> down = new ArrayDeque<>();

	/** Steps that come before those and run in any case, such as exits. */
	final Deque<Step> first = new ArrayDeque<>();

	private final RequestFields fields;

	private @Nullable SelectiveEmitter plasma;

	private @Nullable SelectiveEmit emit;

	private @Nullable CompletableFuture<?> pending;

	RequestSteps(RequestFields fields) {
		this.fields = fields;
	}

	void emitBy(SelectiveEmitter route) {
		plasma = route;
	}

	@Nullable Step next() {
		pending = null;
		return first.isEmpty() ? down.poll() : first.poll();
	}

	/** What the next step waits for, if anything. */
	@Nullable CompletableFuture<?> pending() {
		return pending;
	}

	/** The method of the reaction that was called last. */
	@Nullable MethodInfo lastCalled() {
		ReactionInfo last = (emit != null) ? emit.current() : null;
		return (last != null) ? last.method() : null;
	}

	/** Whether any pattern names a type, so that it is worth making its chemical. */
	boolean isWanted(String type) {
		return Objects.requireNonNull(plasma).isNamed(type, false);
	}

	/** Emits until a reaction answers, and passes that answer on if there is one. */
	void ask(String type, Consumer<@Nullable Object> then) {
		run(prepare(type, false, (given) -> true),
				(results) -> then.accept(results.isEmpty() ? null : present(results.get(results.size() - 1).answer())));
	}

	SelectiveEmit prepare(String type, boolean forEndpoint, Predicate<Object> settles) {
		return Objects.requireNonNull(plasma).prepare(fields.as(type, forEndpoint), Audience.until(settles));
	}

	void run(SelectiveEmit prepared, Consumer<List<ReactionResult>> then) {
		emit = prepared;
		pending = prepared.proceed();
		if (pending == null) {
			then.accept(prepared.results());
		}
		else {
			first.push(() -> run(prepared, then));
		}
	}

	/** An empty {@code Optional} is no answer. */
	static @Nullable Object present(@Nullable Object answer) {
		return ObjectUtils.unwrapOptional(answer);
	}

	@FunctionalInterface
	interface Step {

		void run() throws Throwable;

	}

}
