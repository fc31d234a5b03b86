package dev.organic.dna.internal;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.PropertyEditorRegistry;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.convert.ApplicationConversionService;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.boot.origin.SystemEnvironmentOrigin;
import org.springframework.core.convert.ConversionService;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Binds a node to a class with Boot's binder, after references and overrides have been
 * settled.
 */
public final class DnaBinding {

	private DnaBinding() {
	}

	/** Binds a whole branch; a record's defaults apply even when the branch is empty. */
	public static <T> T bindOrCreate(DnaTree dna, Class<T> type, Context context) {
		String name = name(dna.path());
		return binder(dna.node(), name, context).bindOrCreate(ConfigurationPropertyName.adapt(name, '.'),
				Bindable.of(type), context.handler());
	}

	static <T> @Nullable T bind(DnaNode node, String path, Class<T> type, Context context) {
		String name = name(path);
		return binder(node, name, context)
			.bind(ConfigurationPropertyName.adapt(name, '.'), Bindable.of(type), context.handler())
			.orElse(null);
	}

	private static String name(String path) {
		String name = "organic.dna";
		for (NameSegment segment : NameSegment.parse(path)) {
			name = join(name, segment.key());
		}
		return name;
	}

	private static Binder binder(DnaNode node, String name, Context context) {
		Map<String, Object> properties = new LinkedHashMap<>();
		flatten(node, name, properties);
		// A variable for a key that no file has cannot tell max.retries from max-retries.
		// Only the class can, so the binder sees it as a variable too.
		Map<String, Object> variables = new HashMap<>();
		properties.forEach((key, value) -> {
			if (value instanceof OriginTrackedValue tracked && tracked.getOrigin() instanceof SystemEnvironmentOrigin
					&& key.matches(".*\\.[a-z]+\\.[a-z]+")) {
				variables.put(key.replaceAll("[^A-Za-z0-9]+", "_").toUpperCase(Locale.ROOT), tracked.getValue());
			}
		});
		PropertySource<?> asVariables = new SystemEnvironmentPropertySource(
				StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME, variables);
		return new Binder(
				ConfigurationPropertySources
					.from(List.of(new OriginTrackedMapPropertySource("DNA", properties), asVariables)),
				null, context.conversion(), context.editors());
	}

	private static void flatten(DnaNode node, String name, Map<String, Object> properties) {
		if (node instanceof DnaNode.Branch branch) {
			branch.children().forEach((key, child) -> flatten(child, join(name, key), properties));
		}
		else if (node instanceof DnaNode.Items list) {
			for (int i = 0; i < list.items().size(); i++) {
				flatten(list.items().get(i), name + "[" + i + "]", properties);
			}
			if (list.items().isEmpty()) {
				properties.put(name, "");
			}
		}
		else if (node instanceof DnaNode.Leaf leaf && leaf.value() != null) {
			Object value = leaf.value().toString().equals(leaf.text()) ? leaf.value() : leaf.text();
			properties.put(name, OriginTrackedValue.of(value, leaf.origin()));
		}
	}

	/** Brackets keep the binder from stripping a key's punctuation. */
	private static String join(String name, String key) {
		return key.matches("[A-Za-z0-9][A-Za-z0-9_-]*") ? name + "." + key : name + "[" + key + "]";
	}

	/** What an application adds to binding. */
	public record Context(ConversionService conversion, @Nullable Consumer<PropertyEditorRegistry> editors,
			BindHandler handler) {

		static final Context PLAIN = new Context(ApplicationConversionService.getSharedInstance(), null,
				BindHandler.DEFAULT);

	}

}
