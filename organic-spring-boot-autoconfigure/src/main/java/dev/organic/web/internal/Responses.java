package dev.organic.web.internal;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.http.HttpEntity;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.View;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.organic.plasma.ReactionException;
import dev.organic.web.Forward;

/** Turns answers and failures into responses. */
final class Responses {

	private static final MediaType TEXT = new MediaType(MediaType.TEXT_PLAIN, StandardCharsets.UTF_8);

	private Responses() {
	}

	/**
	 * Whether an answer can only be meant as the response, so that a guard or a loader
	 * ends the request with it.
	 */
	static boolean isResponse(@Nullable Object answer) {
		return answer instanceof ResponseEntity<?> || answer instanceof Forward || answer instanceof ModelAndView
				|| answer instanceof ProblemDetail || answer instanceof ServerResponse || answer instanceof View
				|| answer instanceof HttpStatusCode || answer instanceof ErrorResponse;
	}

	static int statusOf(@Nullable Object answer, HttpStatusCode plain) {
		HttpStatusCode status = (answer instanceof ResponseEntity<?> entity) ? entity.getStatusCode()
				: (answer instanceof HttpStatusCode code) ? code : (answer instanceof ErrorResponse error)
						? error.getStatusCode()
						: (answer instanceof ProblemDetail problem) ? HttpStatusCode.valueOf(problem
							.getStatus()) : (answer instanceof ServerResponse response)
									? response.statusCode()
									: (answer instanceof ModelAndView view && view.getStatus() != null)
											? view.getStatus()
											: (answer == null && plain.value() == 200) ? HttpStatus.NO_CONTENT : plain;
		return status.value();
	}

	static ServerResponse of(@Nullable Object answer, HttpStatusCode plain) {
		return of(answer, plain, false);
	}

	/**
	 * Makes the response.
	 * @param wantsJson whether the client asked for JSON alone. Spring then need not
	 * negotiate, which costs it an exception.
	 */
	static ServerResponse of(@Nullable Object answer, HttpStatusCode plain, boolean wantsJson) {
		if (answer instanceof ServerResponse response) {
			return response;
		}
		ServerResponse.BodyBuilder builder = ServerResponse.status(statusOf(answer, plain));
		if (answer instanceof ModelAndView || answer instanceof View) {
			ModelAndView view = (answer instanceof View only) ? new ModelAndView(only) : (ModelAndView) answer;
			return builder.build((request, response) -> view);
		}
		Object body = (answer instanceof HttpStatusCode) ? null
				: (answer instanceof ErrorResponse error) ? error.getBody() : answer;
		MediaType type = null;
		if (answer instanceof HttpEntity<?> entity) {
			builder.headers((headers) -> headers.addAll(entity.getHeaders()));
			body = entity.getBody();
			type = entity.getHeaders().getContentType();
		}
		if (body instanceof StreamingResponseBody stream) {
			return builder.build((request, response) -> {
				stream.writeTo(response.getOutputStream());
				return null;
			});
		}
		// Left to negotiation, text would be sent as HTML to any browser that asks for
		// it.
		if (type == null && (body instanceof CharSequence || body instanceof ProblemDetail)) {
			builder.contentType((body instanceof ProblemDetail) ? MediaType.APPLICATION_PROBLEM_JSON : TEXT);
		}
		else if (type == null && wantsJson
				&& (body instanceof Record || body instanceof Map<?, ?> || body instanceof Collection<?>)) {
			builder.contentType(MediaType.APPLICATION_JSON);
		}
		return (body == null) ? builder.build() : builder.body((body instanceof CharSequence) ? body.toString() : body);
	}

	/** Only an exception that was written for the client lends it a message. */
	static ResponseEntity<ProblemDetail> problem(Throwable failure) {
		if (failure instanceof ErrorResponse known) {
			return ResponseEntity.status(known.getStatusCode()).headers(known.getHeaders()).body(known.getBody());
		}
		ResponseStatus marked = AnnotatedElementUtils.findMergedAnnotation(failure.getClass(), ResponseStatus.class);
		if (marked != null) {
			return ResponseEntity
				.of(ProblemDetail.forStatusAndDetail(marked.code(), marked.reason().isEmpty() ? null : marked.reason()))
				.build();
		}
		boolean late = failure instanceof ReactionException && failure.getCause() instanceof TimeoutException;
		return problem(late ? HttpStatus.SERVICE_UNAVAILABLE : HttpStatus.INTERNAL_SERVER_ERROR);
	}

	static ResponseEntity<ProblemDetail> problem(HttpStatus status) {
		return ResponseEntity.of(ProblemDetail.forStatus(status)).build();
	}

	/**
	 * Spring Security's filter turns its own exceptions into a login or a 403, so they
	 * must reach it.
	 */
	static boolean isForSecurity(Throwable failure) {
		return Stream.<Class<?>>iterate(failure.getClass(), Objects::nonNull, Class::getSuperclass)
			.anyMatch((type) -> type.getName().equals("org.springframework.security.access.AccessDeniedException")
					|| type.getName().equals("org.springframework.security.core.AuthenticationException"));
	}

	/** A response that works on the servlet's own, and sets nothing beforehand. */
	record Direct(ServerResponse.HeadersBuilder.WriteFunction writer) implements ServerResponse {

		@Override
		public HttpStatusCode statusCode() {
			return HttpStatus.OK;
		}

		@Override
		public HttpHeaders headers() {
			return HttpHeaders.EMPTY;
		}

		@Override
		public MultiValueMap<String, Cookie> cookies() {
			return new LinkedMultiValueMap<>();
		}

		@Override
		public @Nullable ModelAndView writeTo(HttpServletRequest request, HttpServletResponse response,
				ServerResponse.Context context) throws ServletException, IOException {
			try {
				return writer.write(request, response);
			}
			catch (ServletException | IOException | RuntimeException ex) {
				throw ex;
			}
			catch (Exception ex) {
				throw new ServletException(ex);
			}
		}

	}

}
