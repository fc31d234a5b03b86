package dev.organic.released;

import java.nio.file.Path;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

import dev.organic.cell.Organelle;
import dev.organic.outbox.Outbox;
import dev.organic.plasma.Plasma;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Cells;
import dev.organic.testing.Http;

import static dev.organic.released.Calls.eventually;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * A cell on the released tables, in a state that gives every member of every endpoint a
 * value.
 */
final class BusyCell {

	/**
	 * The broker is alone, so the second synapse never gets its topics and has a fault.
	 */
	private static final String SETTINGS = """
			spring.jmx: { enabled: true, unique-names: true }
			management:
			  endpoints:
			    web.exposure.include: "*"
			    jmx: { exposure.include: "*", domain: %1$s }
			  endpoint:
			    health.show-details: always
			    chemicals.show-values: always
			    genes: { access: unrestricted, show-values: always }
			    outbox: { access: unrestricted, show-values: always }
			organic:
			  trace.enabled: true
			  dna:
			    membrane:
			      Server: { source: dev.organic.web.HttpMembrane, routes.door: { path: /door, emit: knock } }
			      Synapse: { source: dev.organic.synapse.KafkaSynapse, channel: %1$s, in: [payment.noted] }
			      Stranded: { source: dev.organic.synapse.KafkaSynapse, channel: %1$s-stranded, replicas: 2 }
			    genes:
			      relay: { triggers: knock, emit: trip, to: porter, overrides: untouched, enabled: true }
			      keep: { triggers: never, store: kept, expires-at: "2999-01-01T00:00:00Z" }
			""";

	private BusyCell() {
	}

	/** The name is that of its channel and of its JMX domain. */
	static ConfigurableApplicationContext start(Path folder, String name) {
		Topics.create(name).send(WireRecord.released(Naming.DEFAULT, "event-without-key"));
		Cells.write(folder, "application-busy.yml", SETTINGS.formatted(name));
		SpringApplicationBuilder shop = Applications.shop(folder, Dump.H2.load(), Naming.DEFAULT);
		ConfigurableApplicationContext context = Applications.onTheWeb(Applications.asCell("shop", shop))
			.sources(Porter.class)
			.profiles("busy")
			.run();
		context.getBean(Plasma.class).emit("unheard");
		Http.of(context).get("/door");
		eventually(() -> {
			assertThat(context.getBean(Calls.class).of("thank")).isNotEmpty();
			assertThat(context.getBean(Outbox.class).counts()).isEqualTo(new Outbox.Counts(11, 2, 3, 7));
		});
		return context;
	}

	@Organelle("porter")
	static class Porter {

		@Reaction("trip")
		void trip() {
			throw new IllegalStateException("Tripped");
		}

	}

}
