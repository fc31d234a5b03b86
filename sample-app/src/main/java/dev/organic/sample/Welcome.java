package dev.organic.sample;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.stereotype.Component;

import dev.organic.reaction.Reaction;

/** Ends the start by naming the pages to open. */
@Component
class Welcome {

	private static final Log logger = LogFactory.getLog(Welcome.class);

	@Reaction
	void greet(ApplicationReadyEvent ready) {
		String port = ready.getApplicationContext().getEnvironment().getProperty("local.server.port");
		if (port != null) {
			logger.info("""
					The sample is ready. Open these pages:

					    Place an order      http://127.0.0.1:{port}/orders
					    The Microscope      http://127.0.0.1:{port}/actuator/microscope
					    The API             http://127.0.0.1:{port}/swagger-ui.html
					""".replace("{port}", port));
		}
	}

}
