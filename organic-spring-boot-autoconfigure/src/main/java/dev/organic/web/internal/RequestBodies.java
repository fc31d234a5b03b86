package dev.organic.web.internal;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Collectors;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;
import org.springframework.web.HttpMediaTypeNotSupportedException;
import org.springframework.web.multipart.MultipartRequest;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.util.WebUtils;

/** Reads a request's body: JSON, a form, or the text parts of a multipart form. */
final class RequestBodies {

	private static final int MAX_FIELDS = 10_000;

	private static final ObjectReader JSON = JsonMapper.builder()
		.enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
		.build()
		.readerFor(Object.class);

	private static final List<MediaType> SUPPORTED = List.of(MediaType.APPLICATION_JSON,
			MediaType.APPLICATION_FORM_URLENCODED, MediaType.MULTIPART_FORM_DATA);

	private RequestBodies() {
	}

	static @Nullable Object read(HttpServletRequest request, long limit, List<Map.Entry<String, String>> query,
			Consumer<byte[]> consumed) throws IOException, HttpMediaTypeNotSupportedException {
		long length = request.getContentLengthLong();
		if (length == 0 || (length < 0 && request.getContentType() == null
				&& request.getHeader(HttpHeaders.TRANSFER_ENCODING) == null)) {
			return null;
		}
		if (WebUtils.getNativeRequest(request, MultipartRequest.class) != null) {
			return parameters(request, query);
		}
		byte[] bytes = (length <= limit)
				? request.getInputStream().readNBytes((int) ((length > 0) ? length : limit + 1)) : null;
		if (bytes != null) {
			consumed.accept(bytes);
		}
		if (bytes == null || bytes.length > limit) {
			throw tooLarge(limit);
		}
		MediaType type = typeOf(request);
		Charset charset = Objects.requireNonNullElse(type.getCharset(), StandardCharsets.UTF_8);
		if (type.equalsTypeAndSubtype(MediaType.APPLICATION_FORM_URLENCODED)) {
			// A filter that has looked at a parameter has used the stream up.
			Map<String, Object> form = (bytes.length == 0) ? parameters(request, query)
					: grouped(PercentEncoding.readForm(new String(bytes, charset), charset));
			if (bytes.length == 0
					&& form.entrySet().stream().mapToLong((field) -> field.toString().length()).sum() > limit) {
				throw tooLarge(limit);
			}
			return form;
		}
		if (bytes.length > 0 && !JsonMediaType.matches(type.toString())) {
			throw new HttpMediaTypeNotSupportedException(type, SUPPORTED);
		}
		return (bytes.length > 0) ? json(bytes, charset) : null;
	}

	private static ResponseStatusException tooLarge(long limit) {
		return new ResponseStatusException(HttpStatus.CONTENT_TOO_LARGE,
				"The body is larger than " + limit + " bytes.");
	}

	private static MediaType typeOf(HttpServletRequest request) throws HttpMediaTypeNotSupportedException {
		try {
			return MediaType.parseMediaType(
					Objects.requireNonNullElse(request.getContentType(), MediaType.APPLICATION_OCTET_STREAM_VALUE));
		}
		catch (InvalidMediaTypeException ex) {
			throw new HttpMediaTypeNotSupportedException(ex.getMessage(), SUPPORTED);
		}
	}

	/**
	 * Jackson tells the Unicode encodings apart by itself, with or without a byte-order
	 * mark.
	 */
	private static @Nullable Object json(byte[] bytes, Charset charset) {
		try {
			return charset.name().startsWith("UTF-") ? JSON.readValue(bytes)
					: JSON.readValue(new String(bytes, charset));
		}
		catch (JacksonException ex) {
			TokenStreamLocation at = ex.getLocation();
			String where = (at != null && at.getLineNr() > 0)
					? " at line " + at.getLineNr() + ", column " + at.getColumnNr() : "";
			String fault = (ex instanceof StreamConstraintsException)
					? "has JSON that is nested too deeply, or a value that is too long"
					: "is not valid JSON in " + charset.name();
			throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "The body " + fault + where + ".", ex);
		}
	}

	/** The container lists a name's values from the query before those from the body. */
	private static Map<String, Object> parameters(HttpServletRequest request, List<Map.Entry<String, String>> query) {
		Map<String, Long> inQuery = query.stream()
			.collect(Collectors.groupingBy(Map.Entry::getKey, Collectors.counting()));
		return grouped(request.getParameterMap()
			.entrySet()
			.stream()
			.flatMap((entry) -> Arrays.stream(entry.getValue())
				.skip(inQuery.getOrDefault(entry.getKey(), 0L))
				.map((value) -> Map.entry(entry.getKey(), value)))
			.toList());
	}

	/**
	 * A browser sends a part with no name and no content for a file that was not chosen.
	 */
	static Map<String, Object> files(HttpServletRequest request) {
		MultipartRequest multipart = WebUtils.getNativeRequest(request, MultipartRequest.class);
		return (multipart == null) ? Map.of()
				: grouped(multipart.getMultiFileMap()
					.values()
					.stream()
					.flatMap(List::stream)
					.filter((file) -> !file.isEmpty() || StringUtils.hasLength(file.getOriginalFilename()))
					.map((file) -> Map.entry(file.getName(), file))
					.toList());
	}

	/** A name that comes once has its value, and one that repeats has a list. */
	static Map<String, Object> grouped(List<? extends Map.Entry<String, ?>> pairs) {
		if (pairs.size() > MAX_FIELDS) {
			throw new ResponseStatusException(HttpStatus.CONTENT_TOO_LARGE,
					"The request has more than " + MAX_FIELDS + " fields.");
		}
		Map<String, List<Object>> all = new LinkedHashMap<>();
		pairs.forEach((pair) -> all.computeIfAbsent(pair.getKey(), (name) -> new ArrayList<>(1)).add(pair.getValue()));
		Map<String, Object> grouped = new LinkedHashMap<>();
		all.forEach((name, values) -> grouped.put(name, (values.size() == 1) ? values.get(0) : List.copyOf(values)));
		return Collections.unmodifiableMap(grouped);
	}

}
