package dev.organic.actuate.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Type;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.MethodParameter;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpInputMessage;
import org.springframework.http.MediaType;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.mvc.method.annotation.RequestBodyAdviceAdapter;

import dev.organic.dna.internal.ByteOrderMark;
import dev.organic.gene.internal.GeneJson;

/**
 * Lets a gene be posted as it is written. The Actuator takes only flat bodies and ignores
 * members that it does not know, so this hands it the whole body as the text of the one
 * member {@code gene}.
 */
@ControllerAdvice
public final class GeneBodyAdvice extends RequestBodyAdviceAdapter {

	private final Supplier<@Nullable String> endpointPath;

	public GeneBodyAdvice(Supplier<@Nullable String> endpointPath) {
		this.endpointPath = endpointPath;
	}

	@Override
	public boolean supports(MethodParameter parameter, Type targetType,
			Class<? extends HttpMessageConverter<?>> converterType) {
		RequestAttributes request = RequestContextHolder.getRequestAttributes();
		return parameter.getDeclaringClass().getName().startsWith("org.springframework.boot.") && request != null
				&& (endpointPath.get() + "/{name}").equals(request
					.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE, RequestAttributes.SCOPE_REQUEST));
	}

	@Override
	public HttpInputMessage beforeBodyRead(HttpInputMessage message, MethodParameter parameter, Type targetType,
			Class<? extends HttpMessageConverter<?>> converterType) throws IOException {
		// What is cut off here is still too long for a gene, and is refused as that.
		byte[] body = message.getBody().readNBytes(4 * (GeneJson.MAX_SIZE + 2));
		MediaType type = message.getHeaders().getContentType();
		Charset charset = (type != null && type.getCharset() != null) ? type.getCharset() : StandardCharsets.UTF_8;
		// As browsers do, since what claims to be ISO-8859-1 often has a euro sign.
		Charset meant = charset.equals(StandardCharsets.ISO_8859_1) ? Charset.forName("windows-1252") : charset;
		String text = ByteOrderMark.decode(body, (bytes) -> new String(bytes, meant));
		byte[] wrapped = JsonMapper.shared()
			.writer()
			.with(JsonWriteFeature.ESCAPE_NON_ASCII)
			.writeValueAsString(isWrapped(text) ? GeneJson.read(text) : Map.of("gene", text))
			.getBytes(charset);
		return new HttpInputMessage() {

			@Override
			public InputStream getBody() {
				return new ByteArrayInputStream(wrapped);
			}

			@Override
			public HttpHeaders getHeaders() {
				return message.getHeaders();
			}

		};
	}

	private static boolean isWrapped(String text) {
		try {
			Map<String, @Nullable Object> members = GeneJson.read(text);
			return members.size() == 1 && members.get("gene") instanceof String;
		}
		catch (IllegalArgumentException ex) {
			return false;
		}
	}

}
