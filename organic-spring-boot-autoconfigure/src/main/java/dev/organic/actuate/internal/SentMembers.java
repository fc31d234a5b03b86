package dev.organic.actuate.internal;

import java.lang.reflect.Type;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

import org.springframework.core.MethodParameter;
import org.springframework.http.HttpInputMessage;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.servlet.mvc.method.annotation.RequestBodyAdviceAdapter;

/**
 * All that a request to an endpoint has in its query and its body, under Spring MVC. An
 * operation itself gets only the members that it declares.
 */
@ControllerAdvice
public final class SentMembers extends RequestBodyAdviceAdapter implements OutboxWebExtension.Sent {

	private static final String BODY = SentMembers.class.getName();

	@Override
	public boolean supports(MethodParameter parameter, Type targetType,
			Class<? extends HttpMessageConverter<?>> converterType) {
		return parameter.getDeclaringClass().getName().startsWith("org.springframework.boot.");
	}

	@Override
	public Object afterBodyRead(Object body, HttpInputMessage message, MethodParameter parameter, Type targetType,
			Class<? extends HttpMessageConverter<?>> converterType) {
		RequestAttributes request = RequestContextHolder.getRequestAttributes();
		if (request != null) {
			request.setAttribute(BODY, body, RequestAttributes.SCOPE_REQUEST);
		}
		return body;
	}

	/** A member that is null counts as empty. */
	@Override
	public Map<String, String> members() {
		Map<String, String> members = new HashMap<>();
		if (RequestContextHolder.getRequestAttributes() instanceof ServletRequestAttributes current) {
			if (current.getRequest().getAttribute(BODY) instanceof Map<?, ?> body) {
				body.forEach((name, value) -> members.put(String.valueOf(name), Objects.toString(value, "")));
			}
			current.getRequest()
				.getParameterMap()
				.forEach((name, values) -> members.put(name, String.join(",", values)));
		}
		return members;
	}

}
