package dev.organic.web.internal;

import java.io.IOException;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpInputMessage;
import org.springframework.http.MediaType;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.http.converter.json.JacksonJsonHttpMessageConverter;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.ControllerAdviceBean;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.servlet.mvc.method.annotation.HttpEntityMethodProcessor;
import org.springframework.web.servlet.mvc.method.annotation.JsonViewRequestBodyAdvice;
import org.springframework.web.servlet.mvc.method.annotation.RequestBodyAdvice;
import org.springframework.web.servlet.mvc.method.annotation.RequestPartMethodArgumentResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestResponseBodyMethodProcessor;

/**
 * Reads the JSON of requests with the application's converters and mapper, but never cuts
 * the fraction off a number.
 */
final class RequestJson {

	private final List<HttpMessageConverter<?>> converters = new ArrayList<>();

	private final List<ControllerAdviceBean> bodyAdvice;

	private final List<Object> advice;

	private final JsonMembers members;

	private final Map<Type, RecordBinder> binders = new ConcurrentHashMap<>();

	private final JacksonJsonHttpMessageConverter untyped;

	RequestJson(List<HttpMessageConverter<?>> application, List<ControllerAdviceBean> advice, JsonMapper fallback) {
		JsonMapper mapper = null;
		for (HttpMessageConverter<?> converter : application) {
			if (converter instanceof JacksonJsonHttpMessageConverter json
					&& json.getClass() == JacksonJsonHttpMessageConverter.class) {
				mapper = (mapper != null) ? mapper : json.getMapper();
				JacksonJsonHttpMessageConverter strict = new JacksonJsonHttpMessageConverter(
						whole(json.getMapper()).build());
				strict.setSupportedMediaTypes(json.getSupportedMediaTypes());
				converters.add(strict);
			}
			else {
				converters.add(converter);
			}
		}
		JsonMapper.Builder own = whole((mapper != null) ? mapper : fallback)
			.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
			.disable(DeserializationFeature.UNWRAP_ROOT_VALUE)
			.deactivateDefaultTyping();
		this.untyped = new JacksonJsonHttpMessageConverter(own.build());
		this.members = new JsonMembers(own);
		this.bodyAdvice = advice.stream()
			.filter((bean) -> RequestBodyAdvice.class.isAssignableFrom(Objects.requireNonNull(bean.getBeanType())))
			.toList();
		this.advice = Stream.<Object>concat(bodyAdvice.stream(), Stream.of(new JsonViewRequestBodyAdvice())).toList();
	}

	private static JsonMapper.Builder whole(JsonMapper mapper) {
		return mapper.rebuild().disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT);
	}

	static boolean matches(@Nullable MediaType type) {
		return type != null && (type.getSubtype().equals("json") || "json".equals(type.getSubtypeSuffix()));
	}

	JsonMembers members() {
		return members;
	}

	/** Returns the binder of a class that is no method's parameter. */
	RecordBinder binderOf(Type type) {
		return binders.computeIfAbsent(type, (key) -> new RecordBinder(new MethodParameter(RouteHandler.SERVE, 0),
				ResolvableType.forType(type), this));
	}

	/** Gives a resolver that reads bodies the converters of this class. */
	HandlerMethodArgumentResolver strict(HandlerMethodArgumentResolver resolver) {
		Class<?> type = resolver.getClass();
		return (type == RequestResponseBodyMethodProcessor.class)
				? new RequestResponseBodyMethodProcessor(converters, advice)
				: (type == HttpEntityMethodProcessor.class) ? new HttpEntityMethodProcessor(converters, advice)
						: (type == RequestPartMethodArgumentResolver.class)
								? new RequestPartMethodArgumentResolver(converters, advice) : resolver;
	}

	/** Returns maps, lists and values. */
	@Nullable Object parse(HttpInputMessage message) throws IOException {
		return untyped.read(ResolvableType.forClass(Object.class), message, null);
	}

	boolean isAdvised(MethodParameter parameter) {
		for (ControllerAdviceBean bean : bodyAdvice) {
			if (((RequestBodyAdvice) bean.resolveBean()).supports(parameter, parameter.getGenericParameterType(),
					JacksonJsonHttpMessageConverter.class)) {
				return true;
			}
		}
		return false;
	}

	/**
	 * Reads a JSON body as for a {@code @RequestBody}, advice included.
	 * @param finish makes the argument of what was parsed
	 */
	@Nullable Object read(MethodParameter parameter, NativeWebRequest web, Function<@Nullable Object, Object> finish)
			throws Exception {
		HttpMessageConverter<?> reader = new JacksonJsonHttpMessageConverter(untyped.getMapper()) {

			@Override
			public boolean canRead(ResolvableType type, @Nullable MediaType mediaType) {
				return matches(mediaType);
			}

			@Override
			public Object read(ResolvableType type, HttpInputMessage message, @Nullable Map<String, Object> hints)
					throws IOException {
				return finish.apply(parse(message));
			}

		};
		return new RequestResponseBodyMethodProcessor(List.of(reader), advice).resolveArgument(parameter, null, web,
				null);
	}

}
