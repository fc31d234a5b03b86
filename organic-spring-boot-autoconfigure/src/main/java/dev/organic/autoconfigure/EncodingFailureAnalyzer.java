package dev.organic.autoconfigure;

import java.nio.charset.CharacterCodingException;
import java.util.Arrays;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.env.YamlPropertySourceLoader;

/**
 * Explains a YAML file in a legacy code page, of which the parser says only "Input length
 * = 1".
 */
final class EncodingFailureAnalyzer extends AbstractFailureAnalyzer<CharacterCodingException> {

	@Override
	protected @Nullable FailureAnalysis analyze(Throwable failure, CharacterCodingException cause) {
		boolean configuration = Arrays.stream(cause.getStackTrace())
			.anyMatch((frame) -> frame.getClassName().equals(YamlPropertySourceLoader.class.getName()));
		return configuration ? new FailureAnalysis(
				"A YAML configuration file has bytes that are not UTF-8. It was probably saved in a code page such as Windows-1252.",
				"Save the file as UTF-8.", cause) : null;
	}

}
