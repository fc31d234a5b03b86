package dev.organic.actuate.internal;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;

/** Adds what HTTP has to the {@link OutboxEndpoint}: the caller's roles, and a status. */
@EndpointWebExtension(endpoint = OutboxEndpoint.class)
public class OutboxWebExtension {

	private final OutboxEndpoint endpoint;

	public OutboxWebExtension(OutboxEndpoint endpoint) {
		this.endpoint = endpoint;
	}

	@ReadOperation
	public WebEndpointResponse<Object> outbox(SecurityContext caller, @Nullable String state, @Nullable String offset,
			@Nullable String limit) {
		return RefusalBody.or(() -> endpoint.list(caller, state, offset, limit));
	}

	@WriteOperation
	public WebEndpointResponse<Object> retry(@Selector long id) {
		return status(endpoint.retry(id), id);
	}

	@DeleteOperation
	public WebEndpointResponse<Object> discard(@Selector long id) {
		return status(endpoint.discard(id), id);
	}

	private static WebEndpointResponse<Object> status(boolean changed, long id) {
		return changed ? new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT)
				: new WebEndpointResponse<>(new RefusalBody("The outbox has no row " + id + ", or it is running."),
						WebEndpointResponse.STATUS_NOT_FOUND);
	}

}
