package dev.organic.web.internal;

import java.util.Objects;
import java.util.concurrent.Callable;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseEntity;

import dev.organic.plasma.internal.call.Failures;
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

	private final RequestEmitter emitter;

	private @Nullable Object answer;

	private HttpStatusCode plainStatus = HttpStatus.OK;

	/** The failure that the answer stands for, until a reaction replaces that answer. */
	private @Nullable Throwable unanswered;

	private int forwards;

	PendingResponse(RequestFields fields, RequestEmitter emitter) {
		this.fields = fields;
		this.emitter = emitter;
	}

	@Nullable Object answer() {
		return answer;
	}

	@Nullable Throwable unanswered() {
		return unanswered;
	}

	/** The status of an answer that has none of its own. */
	HttpStatusCode plainStatus() {
		return plainStatus;
	}

	void setPlainStatus(HttpStatusCode status) {
		plainStatus = status;
	}

	boolean wasForwarded() {
		return forwards > 0;
	}

	void beginForward() {
		forwards++;
		unanswered = null;
	}

	/** The response has been written, so only its status is left to show. */
	void endForward(int status) {
		answer = ResponseEntity.status(status).build();
		unanswered = null;
	}

	/** Makes the result of some work the answer, or else its failure. */
	void attempt(Callable<@Nullable Object> work) {
		try {
			answer = work.call();
			if (answer instanceof Forward && forwards >= MAX_FORWARDS) {
				throw new IllegalStateException("A request was forwarded more than " + MAX_FORWARDS
						+ " times. Break the loop of rewrites and forwards.");
			}
		}
		catch (Exception | AssertionError | LinkageError | StackOverflowError ex) {
			fail(Failures.original(ex));
		}
	}

	/** Shows the answer to the reactions to a type, whose own answer replaces it. */
	void review(String type) {
		attempt(() -> replacement(show(type)));
	}

	void reviewIfWanted(String type) {
		attempt(() -> replacement(showIfWanted(type)));
	}

	/** Returns the answer for something that is not there. */
	Object notFound() {
		plainStatus = HttpStatus.NOT_FOUND;
		return Objects.requireNonNullElseGet(emitter.firstIfWanted(NOT_FOUND),
				() -> Responses.problem(HttpStatus.NOT_FOUND));
	}

	private void fail(Throwable failure) {
		if (unanswered != null && unanswered != failure) {
			failure.addSuppressed(unanswered);
		}
		fields.put("error", failure);
		answer = Responses.problem(failure);
		unanswered = failure;
		try {
			Object given = showIfWanted("http/error");
			if (given != null && !(given instanceof Forward && forwards >= MAX_FORWARDS)) {
				answer = replacement(given);
			}
		}
		catch (RuntimeException ex) {
			logger.error("A reaction to http/error failed.", ex);
		}
	}

	private @Nullable Object replacement(@Nullable Object given) {
		if (given == null) {
			return answer;
		}
		// A plain value takes the place of the body only, so a refusal stays one.
		plainStatus = (answer != null) ? HttpStatusCode.valueOf(Responses.statusOf(answer, plainStatus)) : plainStatus;
		if (unanswered != null && plainStatus.is5xxServerError()) {
			logger.error("A request failed, and a reaction replaced its response.", unanswered);
		}
		unanswered = null;
		return given;
	}

	private @Nullable Object showIfWanted(String type) {
		return emitter.isWanted(type) ? show(type) : null;
	}

	private @Nullable Object show(String type) {
		fields.put("response", answer);
		fields.put("status", Responses.statusOf(answer, plainStatus));
		return emitter.first(type);
	}

}
