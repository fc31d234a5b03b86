package dev.organic.web.internal;

import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletResponse;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpEntity;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.util.StringUtils;
import org.springframework.web.ErrorResponse;
import org.springframework.web.context.request.ServletWebRequest;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.WebAsyncTask;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.filter.ServerHttpObservationFilter;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.View;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.mvc.support.RedirectAttributes;
import org.springframework.web.servlet.support.RequestContextUtils;
import org.springframework.web.util.DisconnectedClientHelper;

import dev.organic.chemical.internal.pattern.Notation;
import dev.organic.web.Forward;
import dev.organic.web.HttpMembrane;

/** Hands answers to Spring MVC's handlers of return values. */
record AnswerWriter(MvcComponents mvc, ServletWebRequest web, ModelAndViewContainer model) {

	private static final Log logger = LogFactory.getLog(HttpMembrane.class);

	/**
	 * Whether an answer can only be meant as the response, so that a guard or a loader
	 * ends the request with it.
	 */
	static boolean isResponse(@Nullable Object answer) {
		return answer instanceof ResponseEntity<?> || answer instanceof Forward || answer instanceof ModelAndView
				|| answer instanceof ProblemDetail || answer instanceof ServerResponse || answer instanceof View
				|| answer instanceof HttpStatusCode || answer instanceof ErrorResponse;
	}

	/** Whether Spring MVC waits for a value to give the real answer. */
	static boolean isAwaited(@Nullable Object value) {
		return value instanceof Callable<?> || value instanceof DeferredResult<?> || value instanceof WebAsyncTask<?>
				|| value instanceof CompletionStage<?>;
	}

	static int statusOf(PendingResponse.Answer answer) {
		Object value = answer.value();
		HttpStatusCode own = (value instanceof ResponseEntity<?> entity) ? entity.getStatusCode()
				: (value instanceof HttpStatusCode code) ? code
						: (value instanceof ErrorResponse error) ? error.getStatusCode()
								: (value instanceof ServerResponse response) ? response.statusCode()
										: (value instanceof ModelAndView view) ? view.getStatus() : null;
		return (value instanceof ProblemDetail problem) ? problem.getStatus()
				: (own != null) ? own.value()
						: (value == null && answer.status().value() == 200 && answer.reason() == null) ? 204
								: answer.status().value();
	}

	HttpServletResponse response() {
		return Objects.requireNonNull(web.getResponse());
	}

	/** Starts the wait for an answer that {@link #isAwaited}. */
	void await(PendingResponse.Answer answer) throws Exception {
		handle(Objects.requireNonNull(answer.value()), answer);
	}

	/** Returns the view that is left to render, if any. */
	@Nullable ModelAndView write(PendingResponse.Answer answer) throws Exception {
		HttpServletResponse response = response();
		if (response.isCommitted() && web.getRequest().getDispatcherType() != DispatcherType.INCLUDE) {
			return null;
		}
		if (StringUtils.hasText(answer.reason())) {
			response.sendError(answer.status().value(), answer.reason());
			return null;
		}
		Object value = answer.value();
		if (value instanceof ServerResponse functional) {
			return functional.writeTo(web.getRequest(), response, mvc.parts().adapter()::getMessageConverters);
		}
		response.setStatus(statusOf(answer));
		if (value == null || value instanceof HttpStatusCode) {
			return null;
		}
		// Left to negotiation, text would be sent as HTML to any browser that asks for
		// it.
		if (response.getContentType() == null && ((value instanceof HttpEntity<?> entity)
				? entity.getBody() instanceof CharSequence && entity.getHeaders().getContentType() == null
				: value instanceof CharSequence)) {
			response.setContentType("text/plain;charset=UTF-8");
		}
		handle(value, answer);
		if (model.isRequestHandled() || WebAsyncUtils.getAsyncManager(web).isConcurrentHandlingStarted()) {
			return null;
		}
		if (model.getModel() instanceof RedirectAttributes redirect) {
			RequestContextUtils.getOutputFlashMap(web.getRequest()).putAll(redirect.getFlashAttributes());
		}
		ModelAndView view = new ModelAndView(model.getViewName(), model.getModel(), model.getStatus());
		if (model.getView() instanceof View given) {
			view.setView(given);
		}
		return view;
	}

	private void handle(Object value, PendingResponse.Answer answer) throws Exception {
		mvc.handlerOf(answer.method()).write(value, answer.declared(), model, web);
	}

	/**
	 * Writes the response to a failure that no reaction has answered. Spring Security and
	 * the application's exception handlers come first.
	 */
	@Nullable ModelAndView write(Throwable failure, PendingResponse.Answer problem) throws Exception {
		if (failure instanceof RuntimeException denied && Problems.isForSecurity(denied)) {
			throw denied;
		}
		ServerHttpObservationFilter.findObservationContext(web.getRequest())
			.ifPresent((context) -> context.setError(failure));
		if (!response().isCommitted()) {
			// What the reaction had begun to write is not the answer.
			response().resetBuffer();
			response().setContentType(null);
		}
		ModelAndView advised = (failure instanceof Exception exception)
				? mvc.advise(web, mvc.handlerOf(problem.method()), exception) : null;
		if (advised != null) {
			return advised.isEmpty() ? null : advised;
		}
		if (statusOf(problem) >= 500 && !DisconnectedClientHelper.isClientDisconnectedException(failure)) {
			logger.error("The request for " + Notation.oneLine(web.getRequest().getRequestURI()) + " failed.", failure);
		}
		return write(new PendingResponse.Answer(problem.value(), problem.status(), null, false, null));
	}

}
