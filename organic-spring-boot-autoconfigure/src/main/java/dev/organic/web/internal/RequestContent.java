package dev.organic.web.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpInputMessage;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.converter.FormHttpMessageConverter;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.util.Assert;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import org.springframework.util.StringUtils;
import org.springframework.web.ErrorResponse;
import org.springframework.web.HttpMediaTypeNotSupportedException;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.multipart.MultipartHttpServletRequest;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.util.WebUtils;

/**
 * The query and the body of one request. The body is kept, since guards, the reaction and
 * the target of a forward may each read it.
 * <p>
 * The parameters are the servlet's. But a form that no filter has read goes through
 * Spring's converter, so that the route's limits and the declared charset hold for it.
 */
final class RequestContent {

	static final int MAX_FIELDS = 10_000;

	private final MultiValueMap<String, String> query = new LinkedMultiValueMap<>();

	private final MultiValueMap<String, String> form = new LinkedMultiValueMap<>();

	private final MultiValueMap<String, MultipartFile> files = new LinkedMultiValueMap<>();

	private final Set<String> jsonParts = new HashSet<>();

	private String queryString;

	private byte[] bytes = {};

	private boolean isForm;

	private @Nullable Object json;

	private @Nullable Exception fault;

	private @Nullable ResponseStatusException oversize;

	/** A fault that does not matter to a reaction that reads the body in its own way. */
	private @Nullable Exception notJson;

	/**
	 * Faults are kept for later, so that guards come first and a redirect does not mind.
	 */
	RequestContent(HttpServletRequest request, long limit, RequestJson parser) throws IOException {
		this.queryString = Objects.requireNonNullElse(request.getQueryString(), "");
		MultipartHttpServletRequest upload = WebUtils.getNativeRequest(request, MultipartHttpServletRequest.class);
		isForm = upload != null;
		try {
			if (upload == null && (request.getContentLengthLong() > 0 || request.getContentType() != null
					|| request.getHeader(HttpHeaders.TRANSFER_ENCODING) != null)) {
				readBody(request, limit, parser);
			}
		}
		catch (ResponseStatusException | HttpMediaTypeNotSupportedException ex) {
			fault = ex;
		}
		readParameters(request);
		if (upload != null) {
			readParts(upload);
		}
		else if (isForm && bytes.length == 0 && form.toString().length() > 2 * limit) {
			fault = tooLarge(limit + " bytes");
		}
		if (isForm && form.values().stream().mapToInt(List::size).sum() > MAX_FIELDS) {
			fault = tooLarge(MAX_FIELDS + " fields");
			form.clear();
		}
	}

	private void readBody(HttpServletRequest request, long limit, RequestJson parser)
			throws IOException, HttpMediaTypeNotSupportedException {
		long length = request.getContentLengthLong();
		// Once its stream is taken, the servlet leaves a form alone.
		InputStream in = request.getInputStream();
		bytes = (length <= limit) ? in.readNBytes((int) ((length > 0) ? length : limit + 1)) : bytes;
		if (length > limit || bytes.length > limit) {
			oversize = tooLarge(limit + " bytes");
			throw oversize;
		}
		MediaType type;
		try {
			type = MediaType
				.parseMediaType(Objects.requireNonNullElse(request.getContentType(), "application/octet-stream"));
			Assert.isTrue(type.isConcrete(), "The Content-Type has a wildcard");
		}
		catch (IllegalArgumentException ex) {
			throw new HttpMediaTypeNotSupportedException(ex.getMessage(), List.of(MediaType.APPLICATION_JSON));
		}
		isForm = type.equalsTypeAndSubtype(MediaType.APPLICATION_FORM_URLENCODED);
		if (bytes.length > 0 && isForm) {
			readForm(type);
		}
		else if (bytes.length > 0) {
			try {
				notJson = RequestJson.matches(type) ? null
						: new HttpMediaTypeNotSupportedException(type, List.of(MediaType.APPLICATION_JSON,
								MediaType.APPLICATION_FORM_URLENCODED, MediaType.MULTIPART_FORM_DATA));
				json = (notJson == null) ? parser.parse(message(type)) : null;
			}
			catch (HttpMessageNotReadableException ex) {
				notJson = ex;
			}
		}
	}

	@SuppressWarnings("unchecked")
	private void readForm(MediaType type) throws IOException {
		Charset charset = Objects.requireNonNullElse(type.getCharset(), StandardCharsets.UTF_8);
		try {
			// The converter would put U+FFFD in the place of bytes that the charset
			// lacks.
			charset.newDecoder()
				.decode(StandardCharsets.ISO_8859_1.encode(URLDecoder
					.decode(new String(bytes, StandardCharsets.ISO_8859_1), StandardCharsets.ISO_8859_1)));
		}
		catch (CharacterCodingException | IllegalArgumentException ex) {
			throw new ResponseStatusException(HttpStatus.BAD_REQUEST,
					"The form is not percent-encoded " + charset + ". Send that, or name its charset in Content-Type.",
					ex);
		}
		HttpMessageConverter<Object> converter = (HttpMessageConverter<Object>) (Object) new FormHttpMessageConverter();
		((MultiValueMap<String, @Nullable String>) converter.read(MultiValueMap.class, message(type))).forEach(
				(name, values) -> values.forEach((value) -> form.add(name, Objects.requireNonNullElse(value, ""))));
	}

	private HttpInputMessage message(MediaType type) {
		HttpHeaders headers = new HttpHeaders();
		headers.setContentType(type);
		return new Message(headers, new ByteArrayInputStream(bytes));
	}

	/** The servlet lists a name's values from the query before those from the body. */
	private void readParameters(HttpServletRequest request) {
		MultiValueMap<String, String> inQuery = isForm ? parsed(queryString) : query;
		boolean formIsAmongThem = isForm && bytes.length == 0;
		try {
			for (Enumeration<String> names = request.getParameterNames(); names.hasMoreElements();) {
				String name = names.nextElement();
				String[] values = Objects.requireNonNullElse(request.getParameterValues(name), new String[0]);
				int own = (formIsAmongThem || form.containsKey(name)) ? inQuery.getOrDefault(name, List.of()).size()
						: values.length;
				for (int i = 0; i < values.length && (i < own || formIsAmongThem); i++) {
					((i < own) ? query : form).add(name, values[i]);
				}
			}
		}
		catch (RuntimeException ex) {
			fault = (fault != null) ? fault
					: (ex instanceof ErrorResponse) ? ex : new ResponseStatusException(HttpStatus.BAD_REQUEST,
							"The parameters are not percent-encoded UTF-8, or more than the server takes.", ex);
		}
	}

	/**
	 * A browser sends a part with no name and no content for a file that was not chosen.
	 */
	private void readParts(MultipartHttpServletRequest upload) {
		if (fault == null) {
			upload.getMultiFileMap()
				.forEach((name, all) -> all.stream()
					.filter((file) -> !file.isEmpty() || StringUtils.hasLength(file.getOriginalFilename()))
					.forEach((file) -> files.add(name, file)));
			Stream.concat(form.keySet().stream(), files.keySet().stream())
				.filter((name) -> String.valueOf(upload.getMultipartContentType(name))
					.matches("(?i)[^;]*[/+]json\\s*(;.*)?"))
				.forEach(jsonParts::add);
		}
	}

	private static MultiValueMap<String, String> parsed(String queryString) {
		MultiValueMap<String, String> parsed = new LinkedMultiValueMap<>();
		PercentEncoding.readForm(queryString).forEach((pair) -> parsed.add(pair.getKey(), pair.getValue()));
		return parsed;
	}

	private static ResponseStatusException tooLarge(String limit) {
		return new ResponseStatusException(HttpStatus.CONTENT_TOO_LARGE, "The body has more than " + limit + ".");
	}

	/** Throws the request's fault, if it has one. */
	void check(BooleanSupplier readsBodyItself) throws Exception {
		Exception found = (fault != null) ? fault
				: (notJson != null && !readsBodyItself.getAsBoolean()) ? notJson : null;
		if (found != null) {
			throw found;
		}
	}

	String queryString() {
		return queryString;
	}

	Map<String, Object> query() {
		return grouped(query);
	}

	Map<String, Object> form() {
		return grouped(form);
	}

	Map<String, Object> files() {
		return grouped(files);
	}

	Set<String> jsonParts() {
		return jsonParts;
	}

	@Nullable Object body() {
		return (isForm && fault == null && !(form.isEmpty() && files.isEmpty())) ? form() : json;
	}

	/** Whether the body is one value, as JSON is, and not named fields. */
	boolean hasDocument() {
		return !isForm && bytes.length > 0;
	}

	/** A name that comes once has its value, and one that repeats has a list. */
	private static Map<String, Object> grouped(MultiValueMap<String, ?> all) {
		if (all.isEmpty()) {
			return Map.of();
		}
		Map<String, Object> grouped = new LinkedHashMap<>();
		all.forEach((name, values) -> grouped.put(name, (values.size() == 1) ? values.get(0) : List.copyOf(values)));
		return Collections.unmodifiableMap(grouped);
	}

	/** Returns a request whose body can be read from its start. */
	HttpServletRequest unread(HttpServletRequest request) {
		return (bytes.length > 0 || oversize != null)
				? new BufferedRequest(request, queryString, List.of(query, form), bytes, oversize) : request;
	}

	/** Takes on the query of a forward, to which the servlet would add the old one. */
	HttpServletRequest forward(HttpServletRequest request, String url) {
		queryString = url.contains("?") ? url.substring(url.indexOf('?') + 1) : "";
		query.clear();
		query.addAll(parsed(queryString));
		return new BufferedRequest(request, queryString, List.of(query, form), bytes, null);
	}

	private record Message(HttpHeaders getHeaders, InputStream getBody) implements HttpInputMessage {
	}

}
