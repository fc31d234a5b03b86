package dev.organic.synapse.internal.wire;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

import dev.organic.chemical.internal.field.Outline;

/** Tells an event's data by its media type: JSON, other text, or bytes. */
final class EventData {

	private static final Pattern JSON = Pattern.compile("[^/]+/(.*\\+|x-)?json");

	private static final Pattern TEXT = Pattern
		.compile("text/.*|application/(.*\\+|x-)?(xml|yaml|javascript|graphql|sql|toml|www-form-urlencoded)");

	private static final Pattern CHARSET = Pattern.compile(";\\s*charset\\s*=\\s*\"?([^\";\\s]+)",
			Pattern.CASE_INSENSITIVE);

	private static final Pattern XML_ENCODING = Pattern.compile("^<\\?xml[^>]*\\sencoding\\s*=\\s*['\"]([^'\"]+)");

	private static final int XML_DECLARATION = 200;

	private EventData() {
	}

	/**
	 * Returns {@link Json}, a string, or the bytes themselves.
	 * @param textIfUntyped whether data with no media type that reads as text is text
	 */
	static Object of(byte[] data, String contentType, boolean textIfUntyped) {
		int parameters = contentType.indexOf(';');
		String type = ((parameters < 0) ? contentType : contentType.substring(0, parameters)).strip()
			.toLowerCase(Locale.ROOT);
		if (type.equals("application/json") || JSON.matcher(type).matches()) {
			return new Json(text(data, contentType));
		}
		if (type.isEmpty()) {
			return untyped(data, textIfUntyped);
		}
		if (type.contains("json")) {
			// Such as a stream of JSON lines, which may or may not be one value.
			String text = text(data, contentType);
			return isJson(text) ? new Json(text) : text;
		}
		return TEXT.matcher(type).matches() ? text(data, contentType) : data;
	}

	/** What begins as a JSON object is meant as one, so that a broken one is reported. */
	private static Object untyped(byte[] data, boolean mayBeText) {
		String text;
		try {
			text = text(data, "");
		}
		catch (UnreadableRecordException ex) {
			if (data.length > 1 && data[0] == '{' && data[1] == '"') {
				throw ex;
			}
			return data;
		}
		if (text.chars().anyMatch((each) -> each < ' ' && each != '\t' && each != '\n' && each != '\r')) {
			return data;
		}
		return (text.isBlank() || text.stripLeading().startsWith("{") || isJson(text)) ? new Json(text)
				: mayBeText ? text : data;
	}

	private static boolean isJson(String text) {
		try {
			JsonMapper.shared().readTree(text);
			return true;
		}
		catch (JacksonException ex) {
			return false;
		}
	}

	/** Decodes text, and replaces no character that it cannot read. */
	static String text(byte[] data, String contentType) {
		Charset charset = charsetOf(data, contentType);
		String text = new String(data, charset);
		if (text.indexOf('\uFFFD') >= 0) {
			try {
				charset.newDecoder().decode(ByteBuffer.wrap(data));
			}
			catch (CharacterCodingException ex) {
				throw new UnreadableRecordException(
						"Its data is not " + charset + ". Have its producer name the charset in the content type.", ex);
			}
		}
		return text.startsWith("\uFEFF") ? text.substring(1) : text;
	}

	private static Charset charsetOf(byte[] data, String contentType) {
		String name = (contentType.indexOf(';') >= 0) ? find(CHARSET, contentType) : null;
		if (name == null && data.length >= 2
				&& ((data[0] == -2 && data[1] == -1) || (data[0] == -1 && data[1] == -2))) {
			return StandardCharsets.UTF_16;
		}
		if (name == null && data.length > 0 && data[0] == '<') {
			name = find(XML_ENCODING,
					new String(data, 0, Math.min(data.length, XML_DECLARATION), StandardCharsets.ISO_8859_1));
		}
		try {
			return (name != null) ? Charset.forName(name) : StandardCharsets.UTF_8;
		}
		catch (IllegalArgumentException ex) {
			throw new UnreadableRecordException(
					"Its charset " + Outline.shorten(String.valueOf(name), 50) + " is not known.", ex);
		}
	}

	private static @Nullable String find(Pattern pattern, String text) {
		Matcher matcher = pattern.matcher(text);
		return matcher.find() ? matcher.group(1) : null;
	}

	/** Text that is to be read as JSON. */
	record Json(String text) {
	}

}
