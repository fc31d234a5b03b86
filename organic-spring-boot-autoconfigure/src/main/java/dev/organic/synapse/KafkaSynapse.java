package dev.organic.synapse;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.SmartLifecycle;

import dev.organic.cell.internal.CellLifecycle;
import dev.organic.dna.Dna;
import dev.organic.dna.internal.DnaTree;
import dev.organic.dna.internal.WiringException;
import dev.organic.plasma.Plasma;
import dev.organic.plasma.internal.PlasmaParts;
import dev.organic.synapse.internal.Synapse;
import dev.organic.synapse.internal.Synapses;

/**
 * The organelle that joins this cell to others on a channel of Kafka topics. Its DNA
 * lists what goes {@code out}, what comes {@code in}, what is {@code broadcast} to every
 * instance, and which stored chemicals the cells {@code share}. Nothing else crosses. The
 * connection is configured by {@code spring.kafka.*}, and the cell's name is
 * {@code spring.application.name}.
 */
public final class KafkaSynapse implements SmartLifecycle, DisposableBean {

	private final Synapse synapse;

	private volatile boolean running;

	KafkaSynapse(Dna dna, Plasma plasma, ObjectProvider<Synapses> factories) {
		DnaTree tree = (DnaTree) dna;
		this.synapse = factories.getIfAvailable(() -> {
			throw new WiringException(
					tree.describe("source") + " names the KafkaSynapse, and the application has no Kafka client.",
					"Add spring-boot-starter-kafka.");
		}).open(tree, PlasmaParts.of(plasma));
	}

	@Override
	public void start() {
		running = true;
		synapse.listen();
	}

	/** Takes nothing more in. What the cell emits as it shuts down still leaves. */
	@Override
	public void stop() {
		running = false;
		synapse.stopListening();
	}

	@Override
	public boolean isRunning() {
		return running;
	}

	/** Chemicals come in only between {@code cell/born} and {@code kill}. */
	@Override
	public int getPhase() {
		return CellLifecycle.PHASE + 1;
	}

	@Override
	public void destroy() {
		synapse.close();
	}

}
