package dev.organic.web;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ObjectProvider;

import dev.organic.dna.Dna;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.web.internal.RouteReader;
import dev.organic.web.internal.RouteTable;

/**
 * The organelle that serves the routes in its DNA on Spring MVC. A request becomes a
 * chemical, and the first answer to it becomes the response.
 */
public final class HttpMembrane implements DisposableBean {

	private final Runnable unmount;

	HttpMembrane(Dna dna, Plasma plasma, ObjectProvider<RouteTable> tables) {
		DnaTree tree = (DnaTree) dna;
		RouteTable table = tables.getIfAvailable(() -> {
			throw new WiringException(
					tree.describe("source") + " names the HttpMembrane, and this is no Spring MVC application.",
					"Add spring-boot-starter-webmvc.");
		});
		this.unmount = table.mount(RouteReader.read(tree, PlasmaParts.of(plasma)));
	}

	@Override
	public void destroy() {
		unmount.run();
	}

}
