package dev.organic.actuate.internal;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.util.StringUtils;

/** Adds the diagram, explanations and the list of waits to the {@link PlasmaEndpoint}. */
@EndpointWebExtension(endpoint = PlasmaEndpoint.class)
public class PlasmaWebExtension {

	private final PlasmaEndpoint endpoint;

	private final WaitReport waits;

	private final Explainer explainer;

	private final ValueMasking masking;

	public PlasmaWebExtension(PlasmaEndpoint endpoint, WaitReport waits, Explainer explainer, ValueMasking masking) {
		this.endpoint = endpoint;
		this.waits = waits;
		this.explainer = explainer;
		this.masking = masking;
	}

	@ReadOperation(producesFrom = PlasmaEndpoint.Format.class)
	public WebEndpointResponse<Object> wiring(PlasmaEndpoint.Format format) {
		WiringReport wiring = endpoint.wiring();
		return new WebEndpointResponse<>((format == PlasmaEndpoint.Format.MERMAID) ? MermaidDiagram.of(wiring) : wiring,
				format);
	}

	@ReadOperation
	public WebEndpointResponse<Object> part(SecurityContext caller, @Selector String part, @Nullable String chemical,
			@Nullable String reaction, @Nullable String offset, @Nullable String limit) {

		String id = StringUtils.hasText(reaction) ? reaction : null;
		return switch (part) {
			case "explain" -> RefusalBody.or(() -> explainer.explain(chemical, id, masking.showsAll(caller)));
			case "waits" -> RefusalBody.or(() -> waits.list(caller, id, RequestedPage.of(offset, limit)));
			case "traces" -> new WebEndpointResponse<>(endpoint.part(part));
			default -> new WebEndpointResponse<>(WebEndpointResponse.STATUS_NOT_FOUND);
		};
	}

}
