package dev.organic.web.internal;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.jspecify.annotations.Nullable;

import org.springframework.util.MultiValueMap;
import org.springframework.util.StringUtils;

/** A request that gives back what the membrane has read of it. */
final class BufferedRequest extends HttpServletRequestWrapper {

	private final Map<String, String[]> parameters = new LinkedHashMap<>();

	private final String query;

	private final ByteArrayInputStream consumed;

	/** For whoever would read a body that is over the limit. */
	private final @Nullable RuntimeException refusal;

	BufferedRequest(HttpServletRequest request, String query, List<MultiValueMap<String, String>> sources,
			byte[] consumed, @Nullable RuntimeException refusal) {
		super(request);
		this.refusal = refusal;
		this.query = query;
		this.consumed = new ByteArrayInputStream(consumed);
		sources.forEach((source) -> source.forEach((name, values) -> parameters.merge(name,
				values.toArray(String[]::new), StringUtils::concatenateStringArrays)));
	}

	@Override
	public @Nullable String getQueryString() {
		return query.isEmpty() ? null : query;
	}

	@Override
	public @Nullable String getParameter(String name) {
		String[] values = parameters.get(name);
		return (values != null) ? values[0] : null;
	}

	@Override
	public String @Nullable [] getParameterValues(String name) {
		return parameters.get(name);
	}

	@Override
	public Enumeration<String> getParameterNames() {
		return Collections.enumeration(parameters.keySet());
	}

	@Override
	public Map<String, String[]> getParameterMap() {
		return Collections.unmodifiableMap(parameters);
	}

	@Override
	public BufferedReader getReader() throws IOException {
		return new BufferedReader(
				new InputStreamReader(getInputStream(), Objects.requireNonNullElse(getCharacterEncoding(), "UTF-8")));
	}

	@Override
	public ServletInputStream getInputStream() throws IOException {
		if (refusal != null) {
			throw refusal;
		}
		ServletRequest original = getRequest();
		// Another of this class would give the same bytes again.
		for (ServletRequest at = original; at instanceof ServletRequestWrapper wrapper; at = wrapper.getRequest()) {
			original = (at instanceof BufferedRequest) ? wrapper.getRequest() : original;
		}
		ServletInputStream rest = original.getInputStream();
		return new ServletInputStream() {

			@Override
			public int read() throws IOException {
				return (consumed.available() > 0) ? consumed.read() : rest.read();
			}

			@Override
			public int read(byte[] bytes, int offset, int length) throws IOException {
				return ((consumed.available() > 0) ? consumed : rest).read(bytes, offset, length);
			}

			@Override
			public boolean isFinished() {
				return consumed.available() == 0 && rest.isFinished();
			}

			@Override
			public boolean isReady() {
				return consumed.available() > 0 || rest.isReady();
			}

			@Override
			public void setReadListener(ReadListener listener) {
				rest.setReadListener(listener);
			}

		};
	}

}
