package dev.organic.actuate.internal;

import java.util.List;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.Producible;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.util.MimeType;

import dev.organic.cell.internal.OrganelleRoster;
import dev.organic.gene.Genes;
import dev.organic.plasma.internal.monitor.PlasmaMonitor;

/**
 * Shows the wiring, and the recent cascades. Exposing it switches the plasma's counting
 * on.
 */
@Endpoint(id = "plasma")
public class PlasmaEndpoint {

	private final PlasmaMonitor monitor;

	private final OrganelleRoster roster;

	private final Supplier<List<Genes.Gene>> genes;

	private final @Nullable Cascades cascades;

	public PlasmaEndpoint(PlasmaMonitor monitor, OrganelleRoster roster, Supplier<List<Genes.Gene>> genes,
			@Nullable Cascades cascades) {
		this.monitor = monitor;
		this.roster = roster;
		this.genes = genes;
		this.cascades = cascades;
		monitor.start();
	}

	@ReadOperation(producesFrom = Format.class)
	public WiringReport wiring() {
		return WiringReport.of(monitor, roster, genes.get());
	}

	@ReadOperation
	public @Nullable Traces part(@Selector String part) {
		return part.equals("traces") ? new Traces(cascades != null, (cascades != null) ? cascades.recent() : List.of())
				: null;
	}

	/** The recent cascades, newest first. */
	public record Traces(boolean enabled, List<Cascades.Trace> traces) implements OperationResponseBody {
	}

	/** What the wiring can be asked for as. */
	public enum Format implements Producible<Format> {

		MERMAID("text/vnd.mermaid;charset=UTF-8"), JSON("application/json"),
		ACTUATOR("application/vnd.spring-boot.actuator.v3+json");

		private final String type;

		Format(String type) {
			this.type = type;
		}

		@Override
		public MimeType getProducedMimeType() {
			return MimeType.valueOf(type);
		}

		@Override
		public boolean isDefault() {
			return this == JSON;
		}

	}

}
