package dev.organic.dna.internal;

import java.util.LinkedHashMap;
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
import org.springframework.core.convert.ConversionService;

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

	static <T> @Nullable T bind(Node node, String path, Class<T> type, Context context) {
		String name = name(path);
		return binder(node, name, context)
			.bind(ConfigurationPropertyName.adapt(name, '.'), Bindable.of(type), context.handler())
			.orElse(null);
	}

	private static String name(String path) {
		String name = "organic.dna";
		for (Segment segment : Segment.parse(path)) {
			name = join(name, segment.key());
		}
		return name;
	}

	private static Binder binder(Node node, String name, Context context) {
		Map<String, Object> properties = new LinkedHashMap<>();
		flatten(node, name, properties);
		return new Binder(ConfigurationPropertySources.from(new OriginTrackedMapPropertySource("DNA", properties)),
				null, context.conversion(), context.editors());
	}

	private static void flatten(Node node, String name, Map<String, Object> properties) {
		if (node instanceof Node.Branch branch) {
			branch.children().forEach((key, child) -> flatten(child, join(name, key), properties));
		}
		else if (node instanceof Node.Items list) {
			for (int i = 0; i < list.items().size(); i++) {
				flatten(list.items().get(i), name + "[" + i + "]", properties);
			}
			if (list.items().isEmpty()) {
				properties.put(name, "");
			}
		}
		else if (node instanceof Node.Leaf leaf && leaf.value() != null) {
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
