package dev.organic.actuate.internal;

import java.security.Principal;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.gene.Genes;

/**
 * Adds what HTTP has to the {@link GenesEndpoint}: the caller's roles and name, and a
 * status.
 */
@EndpointWebExtension(endpoint = GenesEndpoint.class)
public class GenesWebExtension {

	private static final Log logger = LogFactory.getLog(Genes.class);

	private final GenesEndpoint endpoint;

	public GenesWebExtension(GenesEndpoint endpoint) {
		this.endpoint = endpoint;
	}

	@ReadOperation
	public GenesEndpoint.Listing genes(SecurityContext caller) {
		return endpoint.list(caller);
	}

	@WriteOperation
	public WebEndpointResponse<Object> put(SecurityContext caller, @Selector String name, @Nullable String gene) {
		try {
			if (gene == null) {
				throw RefusalBody
					.of("Send the gene as the JSON body. Under WebFlux or Jersey, send its JSON as text in the member 'gene'.");
			}
			endpoint.put(name, gene);
			return changed(caller, name);
		}
		catch (InvalidEndpointRequestException ex) {
			return RefusalBody.response(ex);
		}
	}

	@DeleteOperation
	public WebEndpointResponse<Object> remove(SecurityContext caller, @Selector String name) {
		return endpoint.remove(name) ? changed(caller, name) : new WebEndpointResponse<>(
				new RefusalBody("The cell has no gene of that name."), WebEndpointResponse.STATUS_NOT_FOUND);
	}

	private static WebEndpointResponse<Object> changed(SecurityContext caller, String name) {
		Principal principal = caller.getPrincipal();
		logger.info("Gene " + name + " was changed over HTTP by "
				+ ((principal != null) ? Notation.oneLine(principal.getName()) : "an anonymous caller") + ".");
		return new WebEndpointResponse<>(WebEndpointResponse.STATUS_NO_CONTENT);
	}

}
