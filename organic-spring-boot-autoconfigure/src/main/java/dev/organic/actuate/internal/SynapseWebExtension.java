package dev.organic.actuate.internal;

import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;

import dev.organic.plasma.ReactionException;

/**
 * Adds what HTTP has to the {@link SynapseEndpoint}: the caller's roles and name, and a
 * status.
 */
@EndpointWebExtension(endpoint = SynapseEndpoint.class)
public class SynapseWebExtension {

	private static final int CONFLICT = 409;

	private final SynapseEndpoint endpoint;

	public SynapseWebExtension(SynapseEndpoint endpoint) {
		this.endpoint = endpoint;
	}

	@ReadOperation
	public WebEndpointResponse<Object> deadLetters(SecurityContext caller, @Nullable String offset,
			@Nullable String limit) {
		return ifReachable(() -> RefusalBody.or(() -> endpoint.list(caller, offset, limit)));
	}

	@WriteOperation
	public WebEndpointResponse<Object> retry(SecurityContext caller, @Selector String id) {
		try {
			return ifReachable(() -> status(endpoint.retry(caller, id)));
		}
		catch (ReactionException ex) {
			return new WebEndpointResponse<>(new RefusalBody(endpoint.explain(ex, caller)), CONFLICT);
		}
	}

	@WriteOperation
	public WebEndpointResponse<Object> retryAll(SecurityContext caller) {
		return ifReachable(() -> new WebEndpointResponse<>(endpoint.retryAll(caller)));
	}

	@WriteOperation
	public WebEndpointResponse<Object> retryWithNoBody(@Selector String id) {
		return retry(ServletCaller.get(), id);
	}

	@WriteOperation
	public WebEndpointResponse<Object> retryAllWithNoBody() {
		return retryAll(ServletCaller.get());
	}

	@DeleteOperation
	public WebEndpointResponse<Object> discard(SecurityContext caller, @Selector String id) {
		return ifReachable(() -> status(endpoint.discard(caller, id)));
	}

	private static WebEndpointResponse<Object> ifReachable(Supplier<WebEndpointResponse<Object>> operation) {
		try {
			return operation.get();
		}
		catch (IllegalStateException ex) {
			return new WebEndpointResponse<>(new RefusalBody(String.valueOf(ex.getMessage())),
					WebEndpointResponse.STATUS_SERVICE_UNAVAILABLE);
		}
	}

	private static WebEndpointResponse<Object> status(boolean changed) {
		return changed ? new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT)
				: new WebEndpointResponse<>(new RefusalBody("This cell has no such dead letter, or it is running."),
						WebEndpointResponse.STATUS_NOT_FOUND);
	}

}
