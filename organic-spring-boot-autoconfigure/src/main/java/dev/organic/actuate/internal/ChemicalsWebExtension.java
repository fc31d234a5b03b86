package dev.organic.actuate.internal;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;

/**
 * Adds what HTTP has to the {@link ChemicalsEndpoint}: the caller's roles, and a status.
 */
@EndpointWebExtension(endpoint = ChemicalsEndpoint.class)
public class ChemicalsWebExtension {

	private final ChemicalsEndpoint endpoint;

	public ChemicalsWebExtension(ChemicalsEndpoint endpoint) {
		this.endpoint = endpoint;
	}

	@ReadOperation
	public WebEndpointResponse<Object> chemicals(SecurityContext caller, @Nullable String pattern,
			@Nullable String offset, @Nullable String limit) {
		return RefusalBody.or(() -> endpoint.list(caller, pattern, offset, limit));
	}

}
