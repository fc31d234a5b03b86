package dev.organic.actuate.internal;

import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;

/** Adds the diagram to the {@link PlasmaEndpoint}. */
@EndpointWebExtension(endpoint = PlasmaEndpoint.class)
public class PlasmaWebExtension {

	private final PlasmaEndpoint endpoint;

	public PlasmaWebExtension(PlasmaEndpoint endpoint) {
		this.endpoint = endpoint;
	}

	@ReadOperation(producesFrom = PlasmaEndpoint.Format.class)
	public WebEndpointResponse<Object> wiring(PlasmaEndpoint.Format format) {
		WiringReport wiring = endpoint.wiring();
		return new WebEndpointResponse<>((format == PlasmaEndpoint.Format.MERMAID) ? MermaidDiagram.of(wiring) : wiring,
				format);
	}

}
