package dev.organic.dna;

import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.Period;
import java.time.Year;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationPropertiesBinding;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.convert.converter.Converter;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.util.unit.DataSize;

import dev.organic.cell.Organelle;
import dev.organic.testing.Cells;

import static org.assertj.core.api.Assertions.assertThat;

/** Compares DNA with Boot's own binding of the same properties. */
class DnaBindingTests {

	private static final List<String> VALUES = List.of("123456", "0", "1", "-1", "2027", "300", "1.5", "-0.5",
			"3000000000", "99999999999999999999", "0x1F", "true", "false", "True", "LARGE", "large", "x", "a,b", "1,2",
			"10s", "10MB", "P1D", "2026-01-31", "de_CH", "UTF-8", "café");

	/** YAML would change these, and DNA keeps them as text. */
	private static final List<String> KEPT_AS_WRITTEN = List.of("01234", "1.10", "+5", "no", "on", "12:30", "1e3",
			"null");

	private static final List<Class<?>> TYPES = List.of(String.class, CharSequence.class, Object.class, Number.class,
			char.class, Character.class, char[].class, byte[].class, int[].class, String[].class, Set.class,
			boolean.class, Boolean.class, byte.class, short.class, int.class, Integer.class, Long.class, Float.class,
			Double.class, BigInteger.class, BigDecimal.class, Size.class, Size[].class, Path.class, File.class,
			URI.class, Duration.class, Period.class, DataSize.class, Year.class, LocalDate.class, Locale.class,
			Charset.class, Pattern.class, Pin.class);

	@TempDir
	Path folder;

	@ParameterizedTest
	@EnumSource
	void everyValueBindsToEveryTypeAsInBoot(Source source) {
		List<String> values = (source == Source.YAML) ? VALUES
				: Stream.concat(VALUES.stream(), KEPT_AS_WRITTEN.stream()).toList();
		List<String> differences = new ArrayList<>();
		List<String> outcomes = new ArrayList<>();
		try (ConfigurableApplicationContext context = start(source, values)) {
			Dna dna = context.getBean(Dna.class);
			Binder boot = Binder.get(context.getEnvironment());
			for (int i = 0; i < values.size(); i++) {
				String path = "data.v" + i;
				for (Class<?> type : TYPES) {
					String expected = outcome(() -> boot.bind("organic.dna." + path, type).orElse(null));
					String actual = outcome(() -> dna.get(path, type));
					outcomes.add(actual);
					if (!actual.equals(expected)) {
						differences.add("%s as %s: %s, not %s".formatted(values.get(i), type.getSimpleName(), actual,
								expected));
					}
				}
			}
		}
		assertThat(differences).isEmpty();
		assertThat(outcomes).contains("refused", "Integer 2027", "Size LARGE");
	}

	private ConfigurableApplicationContext start(Source source, List<String> values) {
		Function<String, Stream<String>> each = (line) -> IntStream.range(0, values.size())
			.mapToObj((i) -> line.replace("#", "v" + i).replace("?", values.get(i)));
		SpringApplicationBuilder application = Cells.application(folder);
		switch (source) {
			case PROPERTIES -> Cells.write(folder, "application.properties",
					each.apply("organic.dna.data.#=?").collect(Collectors.joining("\n")).replace("é", "\\u00e9"));
			case YAML -> Cells.write(folder, "application.yml",
					each.apply("organic.dna.data.#: ?").collect(Collectors.joining("\n")));
			case PLACEHOLDER -> Cells.write(folder, "application.yml",
					each.apply("organic.dna.data.#: ${unset:?}").collect(Collectors.joining("\n")));
			case VARIABLE -> application.environment(Cells.variables(each.apply("ORGANIC_DNA_DATA_#=?")
				.map((pair) -> pair.split("="))
				.collect(Collectors.toMap((pair) -> pair[0].toUpperCase(Locale.ROOT), (pair) -> pair[1]))));
			case ARGUMENT -> {
				return application.run(each.apply("--organic.dna.data.#=?").toArray(String[]::new));
			}
		}
		return application.run();
	}

	private static String outcome(Supplier<Object> binding) {
		try {
			Object value = binding.get();
			return (value == null) ? "null" : value.getClass().getSimpleName() + " "
					+ (value.getClass().isArray() ? Arrays.deepToString(new Object[] { value }) : value);
		}
		catch (RuntimeException ex) {
			return "refused";
		}
	}

	@Test
	void recordFromDnaIsTheOneThatConfigurationPropertiesGives() {
		Cells.write(folder, "application.properties", """
				organic.dna.plasma.vault.pin=123456
				organic.dna.plasma.vault.folder=2027
				organic.dna.plasma.vault.any=10
				organic.dna.plasma.vault.pause=5
				organic.dna.plasma.vault.ports=1,2
				organic.dna.plasma.vault.extras.a=true
				organic.dna.plasma.vault.extras.b=1.5
				organic.dna.plasma.vault.shelf=12
				""");
		try (ConfigurableApplicationContext context = Cells.application(folder, Vault.class, Bound.class, Shelves.class)
			.run()) {
			Settings settings = context.getBean(Vault.class).settings;
			assertThat(settings).usingRecursiveComparison().isEqualTo(context.getBean(Settings.class));
			assertThat(new String(settings.pin().digits)).isEqualTo("123456");
			assertThat(context.getBean(Dna.class).get("plasma.vault.shelf", Shelf.class))
				.isEqualTo(new Shelf('1', '2'));
		}
	}

	@Test
	void applicationsOwnConversionServiceConverts() {
		try (ConfigurableApplicationContext context = Cells.application(folder, OwnConversion.class)
			.run("--organic.dna.data.shelf=12")) {
			assertThat(context.getBean(Dna.class).get("data.shelf", Shelf.class)).isEqualTo(new Shelf('1', '2'));
		}
	}

	@Test
	void converterMayReadDnaWhileItIsMade() {
		try (ConfigurableApplicationContext context = Cells.application(folder, ConfiguredShelves.class)
			.run("--organic.dna.data.shelf=2", "--organic.dna.data.row=7")) {
			assertThat(context.getBean(Dna.class).get("data.shelf", Shelf.class)).isEqualTo(new Shelf('7', '2'));
		}
	}

	@Test
	void yamlThatWouldChangeAValueBindsAsItWasWritten() {
		try (ConfigurableApplicationContext context = start(Source.YAML, KEPT_AS_WRITTEN.subList(0, 6))) {
			Dna data = context.getBean(Dna.class).branch("data");
			assertThat(data.asMap().keySet()).map((key) -> data.get(key, String.class))
				.isEqualTo(KEPT_AS_WRITTEN.subList(0, 6));
			assertThat(data.get("v0", int.class)).isEqualTo(1234);
		}
	}

	enum Source {

		PROPERTIES, YAML, PLACEHOLDER, VARIABLE, ARGUMENT

	}

	enum Size {

		SMALL, LARGE

	}

	public static class Pin {

		final char[] digits;

		public Pin(String text) {
			digits = text.toCharArray();
		}

		@Override
		public String toString() {
			return new String(digits);
		}

	}

	record Shelf(char row, char slot) {
	}

	@FromDna
	@ConfigurationProperties("organic.dna.plasma.vault")
	record Settings(Pin pin, Path folder, Object any, @DurationUnit(ChronoUnit.SECONDS) Duration pause,
			List<Integer> ports, Map<String, Object> extras, Shelf shelf) {
	}

	@Organelle("vault")
	static class Vault {

		final Settings settings;

		Vault(Settings settings) {
			this.settings = settings;
		}

	}

	@EnableConfigurationProperties(Settings.class)
	static class Bound {

	}

	@ConfigurationPropertiesBinding
	static class Shelves implements Converter<String, Shelf> {

		@Override
		public Shelf convert(String text) {
			return new Shelf(text.charAt(0), text.charAt(1));
		}

	}

	@ConfigurationPropertiesBinding
	static class ConfiguredShelves implements Converter<String, Shelf> {

		private final char row;

		ConfiguredShelves(Dna dna) {
			row = dna.get("data.row", char.class);
		}

		@Override
		public Shelf convert(String text) {
			return new Shelf(row, text.charAt(0));
		}

	}

	static class OwnConversion {

		@Bean
		static DefaultConversionService conversionService() {
			DefaultConversionService conversion = new DefaultConversionService();
			conversion.addConverter(new Shelves());
			return conversion;
		}

	}

}
