package dev.organic.actuate.internal;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.core.NestedRuntimeException;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.delivery.internal.FailureNotices;
import dev.organic.outbox.Outbox;

/**
 * Adds what HTTP has to the {@link OutboxEndpoint}: the caller's roles and name, and a
 * status.
 */
@EndpointWebExtension(endpoint = OutboxEndpoint.class)
public class OutboxWebExtension {

	private final OutboxReport report;

	private final OutboxWrites writes;

	private final Sent sent;

	public OutboxWebExtension(OutboxEndpoint endpoint, Sent sent) {
		this.report = endpoint.report();
		this.writes = endpoint.writes();
		this.sent = sent;
	}

	@ReadOperation
	public WebEndpointResponse<Object> outbox(SecurityContext caller, @Nullable String state, @Nullable String reaction,
			@Nullable String errorClass, @Nullable String offset, @Nullable String limit) {
		return answer(() -> report.list(caller, state, reaction, errorClass, RequestedPage.of(offset, limit)));
	}

	@ReadOperation
	public WebEndpointResponse<Object> behind(SecurityContext caller, @Selector long id, @Nullable String offset,
			@Nullable String limit) {
		return answer(() -> report.behind(caller, id, RequestedPage.of(offset, limit)));
	}

	@WriteOperation
	public WebEndpointResponse<Object> retry(SecurityContext caller, @Selector long id) {
		return ifReachable(() -> status(writes.retry(caller, id), "row " + id));
	}

	@WriteOperation
	public WebEndpointResponse<Object> retryWithNoBody(@Selector long id) {
		return retry(ServletCaller.get(), id);
	}

	@DeleteOperation
	public WebEndpointResponse<Object> discard(SecurityContext caller, @Selector long id, @Nullable String state) {
		if (state != null && !state.equalsIgnoreCase("dead")) {
			return RefusalBody
				.response(RefusalBody.of("state must be dead, or be left out to discard the row in any state."));
		}
		return ifReachable(() -> status(writes.discard(caller, id, state != null),
				(state != null) ? "dead letter " + id : "row " + id));
	}

	@WriteOperation
	public WebEndpointResponse<Object> change(SecurityContext caller, @Nullable String reaction,
			@Nullable String errorClass, @Nullable String action) {
		return answer(() -> {
			var unused = allowOnly("reaction", "errorClass", "action");
			return writes.change(caller, reaction, errorClass, action);
		});
	}

	/** The Actuator ignores the body of a DELETE, and with it what was to narrow it. */
	@DeleteOperation
	public WebEndpointResponse<Object> discardAll(SecurityContext caller, @Nullable String reaction,
			@Nullable String errorClass) {
		return answer(() -> {
			Map<String, String> members = allowOnly("reaction", "errorClass");
			return writes.discardAll(caller, (reaction != null) ? reaction : members.get("reaction"),
					(errorClass != null) ? errorClass : members.get("errorClass"));
		});
	}

	/** A misspelt name would otherwise widen a write to all dead letters. */
	private Map<String, String> allowOnly(String... names) {
		Map<String, String> members = sent.members();
		for (String name : members.keySet()) {
			if (!List.of(names).contains(name) && !name.equals("_csrf")) {
				throw RefusalBody.of("'" + Outline.shorten(name, 100)
						+ "' is unknown, so nothing was changed. This request takes " + String.join(", ", names) + ".");
			}
		}
		return members;
	}

	private static WebEndpointResponse<Object> answer(Supplier<Object> operation) {
		return ifReachable(() -> RefusalBody.or(operation));
	}

	/** A driver's message may quote a row or a URL, so it goes to the log alone. */
	private static WebEndpointResponse<Object> ifReachable(Supplier<WebEndpointResponse<Object>> operation) {
		try {
			return operation.get();
		}
		catch (NestedRuntimeException ex) {
			LogFactory.getLog(Outbox.class)
				.warn("The outbox endpoint cannot use the database. "
						+ FailureNotices.oneLine(ex.getMostSpecificCause()));
			return new WebEndpointResponse<>(
					new RefusalBody("The outbox cannot use the database (" + ex.getClass().getSimpleName()
							+ "). The application's log has the cause."),
					WebEndpointResponse.STATUS_SERVICE_UNAVAILABLE);
		}
	}

	private static WebEndpointResponse<Object> status(boolean changed, String row) {
		return changed ? new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT)
				: new WebEndpointResponse<>(new RefusalBody("The outbox has no " + row + ", or it is running."),
						WebEndpointResponse.STATUS_NOT_FOUND);
	}

	/** All that the current request has in its query and body, where that is known. */
	public interface Sent {

		Map<String, String> members();

	}

}
