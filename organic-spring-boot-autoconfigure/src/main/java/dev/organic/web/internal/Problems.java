package dev.organic.web.internal;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.exc.UnrecognizedPropertyException;

import org.springframework.beans.TypeMismatchException;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.validation.BindingResult;
import org.springframework.validation.FieldError;
import org.springframework.validation.ObjectError;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.MethodArgumentNotValidException;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.method.annotation.MethodArgumentTypeMismatchException;

import dev.organic.chemical.internal.field.Outline;
import dev.organic.plasma.ReactionException;

/** Turns failures into problem details. */
final class Problems {

	private Problems() {
	}

	static ResponseEntity<ProblemDetail> of(HttpStatus status) {
		return of(status, null);
	}

	private static ResponseEntity<ProblemDetail> of(HttpStatus status, @Nullable String detail) {
		return ResponseEntity.of(ProblemDetail.forStatusAndDetail(status, detail)).build();
	}

	/** Only an exception that was written for the client lends it a message. */
	static ResponseEntity<ProblemDetail> of(Throwable failure) {
		if (failure instanceof ErrorResponse known) {
			return ResponseEntity.status(known.getStatusCode()).headers(known.getHeaders()).body(known.getBody());
		}
		if (failure instanceof HttpMessageNotReadableException) {
			TokenStreamLocation at = (failure.getCause() instanceof JacksonException json) ? json.getLocation() : null;
			return of(HttpStatus.BAD_REQUEST,
					((failure.getCause() instanceof StreamReadException) ? "The body is not valid JSON"
							: "The body is missing, does not fit, or is nested too deeply")
							+ ((at != null && at.getLineNr() > 0)
									? " at line " + at.getLineNr() + ", column " + at.getColumnNr() + "." : "."));
		}
		if (failure instanceof MethodArgumentTypeMismatchException mismatch) {
			return of(HttpStatus.BAD_REQUEST,
					"'" + mismatch.getName() + "' " + unreadableAs(mismatch.getRequiredType()) + ".");
		}
		ResponseStatus marked = AnnotatedElementUtils.findMergedAnnotation(failure.getClass(), ResponseStatus.class);
		if (marked != null) {
			return of(marked.code(), marked.reason().isEmpty() ? null : marked.reason());
		}
		boolean late = failure instanceof ReactionException && failure.getCause() instanceof TimeoutException;
		return of(late ? HttpStatus.SERVICE_UNAVAILABLE : HttpStatus.INTERNAL_SERVER_ERROR);
	}

	/**
	 * Makes the exception that a controller's advice expects, with each field under
	 * {@code errors}.
	 */
	static MethodArgumentNotValidException invalid(MethodParameter parameter, BindingResult result) {
		Map<String, String> faults = new TreeMap<>();
		for (ObjectError error : result.getAllErrors()) {
			TypeMismatchException mismatch = error.contains(TypeMismatchException.class)
					? error.unwrap(TypeMismatchException.class) : null;
			faults.merge((error instanceof FieldError field) ? field.getField() : "request",
					(mismatch == null) ? String.valueOf(error.getDefaultMessage())
							: (mismatch.getValue() == null) ? "is missing" : unreadableAs(mismatch.getRequiredType()),
					(a, b) -> a + ", " + b);
		}
		MethodArgumentNotValidException refusal = new MethodArgumentNotValidException(parameter, result);
		refusal.getBody().setProperty("errors", faults);
		refusal.getBody()
			.setDetail(Outline.shorten(faults.entrySet()
				.stream()
				.map((fault) -> "'" + fault.getKey() + "' " + fault.getValue() + ".")
				.collect(Collectors.joining(" "))));
		return refusal;
	}

	static String faultOf(JacksonException failure) {
		if (failure instanceof UnrecognizedPropertyException) {
			return "is unknown";
		}
		return failure.getOriginalMessage().startsWith("Cannot map `null`") ? "is missing" : unreadableAs(
				(failure instanceof MismatchedInputException mismatch) ? mismatch.getTargetType() : null);
	}

	static String unreadableAs(@Nullable Class<?> type) {
		return (type != null) ? "cannot be read as " + type.getSimpleName() : "is invalid";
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

}
