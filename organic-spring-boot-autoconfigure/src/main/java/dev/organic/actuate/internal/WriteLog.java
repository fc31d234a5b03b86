package dev.organic.actuate.internal;

import java.security.Principal;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.actuate.endpoint.SecurityContext;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.chemical.internal.pattern.Notation;

/** Logs who has changed something through an endpoint. */
record WriteLog(Log logger) {

	WriteLog(Class<?> feature) {
		this(LogFactory.getLog(feature));
	}

	/**
	 * Logs a write before it is made, so that one which fails halfway has its line too.
	 * @param caller null over JMX, which does not tell who it is
	 */
	void asked(@Nullable SecurityContext caller, String write) {
		Principal principal = (caller != null) ? caller.getPrincipal() : null;
		String who = (principal != null) ? "User " + principal.getName() : "An anonymous caller";
		logger.info(Notation.oneLine(
				Outline.shorten(who + " asks over " + ((caller != null) ? "HTTP" : "JMX") + " to " + write + ".")));
	}

}
