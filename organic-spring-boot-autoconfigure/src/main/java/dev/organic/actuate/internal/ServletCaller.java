package dev.organic.actuate.internal;

import java.security.Principal;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/**
 * Who has sent the current servlet request. The Actuator asks for a JSON body as soon as
 * a POST operation takes its caller, so one that needs no body gets it here.
 */
record ServletCaller(ServletRequestAttributes current) implements SecurityContext {

	/** Under WebFlux, {@link ReactiveWrites} sends such a request the other way. */
	static SecurityContext get() {
		return (RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current)
				? new ServletCaller(current) : SecurityContext.NONE;
	}

	@Override
	public @Nullable Principal getPrincipal() {
		return current.getRequest().getUserPrincipal();
	}

	@Override
	public boolean isUserInRole(String role) {
		return current.getRequest().isUserInRole(role);
	}

}
