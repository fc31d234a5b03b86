package dev.organic.autoconfigure;

import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

import dev.organic.dna.internal.WiringException;

/**
 * Reports a mistake in DNA or a reaction without its stack trace. It goes first, because
 * Boot's own analyzers would report only the cause.
 */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class WiringFailureAnalyzer extends AbstractFailureAnalyzer<WiringException> {

	@Override
	protected FailureAnalysis analyze(Throwable rootFailure, WiringException cause) {
		return new FailureAnalysis(cause.description(), cause.action(), cause);
	}

}
