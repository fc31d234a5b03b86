package dev.organic.apidoc.internal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Locale;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.web.HttpRequestHandler;
import org.springframework.web.filter.OncePerRequestFilter;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.util.ContentCachingRequestWrapper;

/**
 * Copies the start of each JSON body as it passes, and keeps its shape. It holds no
 * response back.
 */
public final class SamplingFilter extends OncePerRequestFilter {

	private static final int MAX_BODY = 256 * 1024;

	private final Samples samples;

	public SamplingFilter(Samples samples) {
		this.samples = samples;
	}

	@Override
	protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
			throws ServletException, IOException {
		ContentCachingRequestWrapper in = mayBeJson(request.getContentType())
				? new ContentCachingRequestWrapper(request, MAX_BODY) : null;
		Copying out = new Copying(response);
		chain.doFilter((in != null) ? in : request, out);
		Object pattern = request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE);
		boolean routed = pattern != null && !(request
			.getAttribute(HandlerMapping.BEST_MATCHING_HANDLER_ATTRIBUTE) instanceof HttpRequestHandler);
		if (routed && !request.isAsyncStarted() && response.getStatus() != 405
				&& request.getMethod().matches("GET|POST|PUT|PATCH|DELETE")) {
			// What was refused says nothing of what the route takes.
			samples.add(new Samples.Sample(request.getMethod(), String.valueOf(pattern), response.getStatus(),
					(in != null && response.getStatus() < 400) ? shape(in.getContentAsByteArray()) : null,
					shape(out.copy.toByteArray())));
		}
	}

	private static boolean mayBeJson(@Nullable String contentType) {
		return String.valueOf(contentType).split(";", 2)[0].strip().toLowerCase(Locale.ROOT).endsWith("json");
	}

	/** A body that was cut off does not parse, and so is left out. */
	private static @Nullable JsonShape shape(byte[] body) {
		try {
			JsonNode json = JsonMapper.shared().readTree(body);
			return json.isMissingNode() ? null : JsonShape.of(json);
		}
		catch (JacksonException ex) {
			return null;
		}
	}

	private static final class Copying extends HttpServletResponseWrapper {

		private final ByteArrayOutputStream copy = new ByteArrayOutputStream();

		Copying(HttpServletResponse response) {
			super(response);
		}

		@Override
		public ServletOutputStream getOutputStream() throws IOException {
			ServletOutputStream target = super.getOutputStream();
			return !mayBeJson(getContentType()) ? target : new ServletOutputStream() {

				@Override
				public void write(int b) throws IOException {
					write(new byte[] { (byte) b }, 0, 1);
				}

				@Override
				public void write(byte[] bytes, int offset, int length) throws IOException {
					target.write(bytes, offset, length);
					copy.write(bytes, offset, Math.min(length, MAX_BODY - copy.size()));
				}

				@Override
				public void flush() throws IOException {
					target.flush();
				}

				@Override
				public void close() throws IOException {
					target.close();
				}

				@Override
				public boolean isReady() {
					return target.isReady();
				}

				@Override
				public void setWriteListener(WriteListener listener) {
					target.setWriteListener(listener);
				}

			};
		}

	}

}
