package dev.organic.web.internal;

import java.util.Optional;

import com.fasterxml.jackson.annotation.JsonView;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseEntity;

import dev.organic.plasma.internal.monitor.MethodInfo;
import dev.organic.web.Forward;
import dev.organic.web.HttpMembrane;

/**
 * The answer to one request as it stands. Exits and other reactions may still replace it,
 * and a failure becomes one too.
 */
final class PendingResponse {

	static final String NOT_FOUND = "http/notFound";

	private static final int MAX_FORWARDS = 10;

	private static final Log logger = LogFactory.getLog(HttpMembrane.class);

	private final RequestFields fields;

	private final RequestSteps steps;

	private Answer answer = new Answer(null, HttpStatus.OK, null, false, null);

	/** The failure that the answer stands for, until a reaction replaces that answer. */
	private @Nullable Throwable unanswered;

	/** Goes back to the problem that {@code http/error} is being told of. */
	private @Nullable Runnable whileReporting;

	private boolean written;

	private int forwards;

	PendingResponse(RequestFields fields, RequestSteps steps) {
		this.fields = fields;
		this.steps = steps;
	}

	Answer answer() {
		return answer;
	}

	@Nullable Throwable unanswered() {
		return unanswered;
	}

	boolean wasForwarded() {
		return forwards > 0;
	}

	void beginForward() {
		forwards++;
		unanswered = null;
	}

	/** Ends the way down with what the last reaction gave, if it gave anything. */
	void end(@Nullable Object given) {
		if (given != null) {
			end(new Answer(given, HttpStatus.OK, steps.lastCalled(), true, null));
		}
	}

	void end(Answer given) {
		if (given.value() instanceof Forward && forwards >= MAX_FORWARDS) {
			throw new IllegalStateException("A request was forwarded more than " + MAX_FORWARDS
					+ " times. Break the loop of rewrites and forwards.");
		}
		steps.down.clear();
		written = false;
		answer = given;
	}

	/** Someone has sent the response itself, so only its status is left to show. */
	void endAsWritten(int status) {
		unanswered = null;
		end(new Answer(ResponseEntity.status(status).build(), HttpStatus.OK, null, false, null));
		written = true;
	}

	void notFound() {
		end(new Answer(Problems.of(HttpStatus.NOT_FOUND), HttpStatus.NOT_FOUND, null, false, null));
		if (steps.isWanted(NOT_FOUND)) {
			steps.ask(NOT_FOUND, this::replace);
		}
	}

	/** Takes what Spring MVC has waited for, such as the result of a {@code Callable}. */
	void settle(@Nullable Object result) {
		if (result instanceof Optional<?> maybe && maybe.isEmpty()) {
			notFound();
		}
		else {
			end(new Answer(RequestSteps.present(result), keptStatus(), answer.method(), answer.declared(),
					answer.reason()));
		}
	}

	/** Shows the answer to the reactions to a type, whose own answer replaces it. */
	void review(String type) {
		fields.put("response", answer.value());
		fields.put("status", AnswerWriter.statusOf(answer));
		steps.ask(type, this::replace);
	}

	void fail(Throwable failure) {
		if (whileReporting != null) {
			logger.error("A reaction to http/error failed.", failure);
			whileReporting.run();
			return;
		}
		if (unanswered != null && unanswered != failure) {
			failure.addSuppressed(unanswered);
		}
		fields.put("error", failure);
		Answer problem = new Answer(Problems.of(failure), HttpStatus.OK, steps.lastCalled(), false, null);
		Runnable respond = () -> {
			end(problem);
			unanswered = failure;
		};
		respond.run();
		if (steps.isWanted("http/error")) {
			whileReporting = respond;
			steps.first.push(() -> whileReporting = null);
			steps.first.push(() -> review("http/error"));
		}
	}

	/** A plain value takes the place of the body only, so a refusal stays one. */
	private HttpStatusCode keptStatus() {
		return (answer.value() != null) ? HttpStatusCode.valueOf(AnswerWriter.statusOf(answer)) : answer.status();
	}

	private void replace(@Nullable Object given) {
		if (given == null || written) {
			return;
		}
		HttpStatusCode status = keptStatus();
		// What a view hides stays hidden in an exit's envelope.
		MethodInfo giver = steps.lastCalled();
		boolean keepsMethod = answer.method() != null && unanswered == null
				&& !fields.mvc().handlerOf(giver).hasMethodAnnotation(JsonView.class);
		// While a forward leaves its old routes, the one that it leads to has the last
		// word.
		if (steps.down.isEmpty()) {
			end(new Answer(given, status, keepsMethod ? answer.method() : giver, !keepsMethod, null));
		}
		if (unanswered != null && status.is5xxServerError()) {
			logger.error("A request failed, and a reaction replaced its response.", unanswered);
		}
		unanswered = null;
	}

	/**
	 * One answer.
	 *
	 * @param status for a value that has none of its own
	 * @param method whose annotations and advice apply to it
	 * @param declared whether that method returned it
	 * @param reason of a {@code @ResponseStatus}, which is sent in the value's place;
	 * empty if it has none
	 */
	record Answer(@Nullable Object value, HttpStatusCode status, @Nullable MethodInfo method, boolean declared,
			@Nullable String reason) {
	}

}
