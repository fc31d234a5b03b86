package dev.organic.web.internal;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatusCode;
import org.springframework.web.filter.ServerHttpObservationFilter;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.function.ServerResponse;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.web.HttpMembrane;

/**
 * Writes the response to a failure that no reaction has answered. Spring Security and the
 * application's exception handlers come first.
 *
 * @param problem the answer if neither takes it
 */
record FailureWriter(Throwable failure, @Nullable Object problem, HttpStatusCode plainStatus,
		MvcComponents mvc) implements ServerResponse.HeadersBuilder.WriteFunction {

	private static final Log logger = LogFactory.getLog(HttpMembrane.class);

	@Override
	public @Nullable ModelAndView write(HttpServletRequest request, HttpServletResponse response) throws Exception {
		if (failure instanceof RuntimeException denied && Responses.isForSecurity(denied)) {
			throw denied;
		}
		ServerHttpObservationFilter.findObservationContext(request).ifPresent((context) -> context.setError(failure));
		ModelAndView advised = (failure instanceof Exception exception) ? mvc.advise(request, response, exception)
				: null;
		if (advised != null) {
			return advised.isEmpty() ? null : advised;
		}
		if (Responses.statusOf(problem, plainStatus) >= 500) {
			logger.error("The request for " + Notation.oneLine(request.getRequestURI()) + " failed.", failure);
		}
		return Responses.of(problem, plainStatus).writeTo(request, response, mvc::converters);
	}

}
