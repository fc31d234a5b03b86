package dev.organic.actuate.internal;

import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.EndpointAccessResolver;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** Tells the Microscope why the outbox takes no writes. */
public record OutboxAccess(EndpointAccessResolver resolver, Environment environment) {

	private static final String OWN = "management.endpoint.outbox.access";

	private static final String CAP = "management.endpoints.access.max-permitted";

	/** Spells the settings that would allow them, and is empty if they are allowed. */
	public String missingSettings() {
		if (resolver.accessFor(EndpointId.of("outbox"), Access.READ_ONLY) == Access.UNRESTRICTED) {
			return "";
		}
		if (setting(CAP, Access.UNRESTRICTED) == Access.UNRESTRICTED) {
			return OWN + "=unrestricted";
		}
		boolean granted = setting(OWN,
				setting("management.endpoints.access.default", Access.READ_ONLY)) == Access.UNRESTRICTED;
		return (granted ? "" : OWN + "=unrestricted and ") + CAP + "=unrestricted";
	}

	private Access setting(String name, Access fallback) {
		return Binder.get(environment).bind(name, Access.class).orElseGet(() -> fallback);
	}

}
