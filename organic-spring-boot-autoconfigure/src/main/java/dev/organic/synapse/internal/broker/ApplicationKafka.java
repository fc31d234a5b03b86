package dev.organic.synapse.internal.broker;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;

import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.common.config.SslConfigs;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.kafka.autoconfigure.KafkaConnectionDetails;
import org.springframework.boot.kafka.autoconfigure.KafkaProperties;
import org.springframework.boot.kafka.autoconfigure.SslBundleSslEngineFactory;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.KafkaAdmin;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

import dev.organic.dna.internal.WiringException;

/**
 * Finds the settings of the application's own Kafka clients. They are asked for anew for
 * each client, since a factory may switch to another cluster.
 */
public record ApplicationKafka(Supplier<Map<String, Object>> producer, Supplier<Map<String, Object>> consumer,
		Supplier<Map<String, Object>> admin) {

	private static final boolean BOOT = ClassUtils.isPresent(
			"org.springframework.boot.kafka.autoconfigure.KafkaProperties", ApplicationKafka.class.getClassLoader());

	/** Where Boot's properties lead when none is set. */
	private static final Set<String> UNSET = Set.of("localhost:9092");

	public static ApplicationKafka of(ListableBeanFactory beans) {
		ApplicationKafka boot = BOOT ? BootProperties.of(beans) : null;
		Supplier<Map<String, Object>> producer = choose(beans, ProducerFactory.class,
				(factory) -> ((ProducerFactory<?, ?>) factory).getConfigurationProperties(),
				(boot != null) ? boot.producer() : null);
		Supplier<Map<String, Object>> consumer = choose(beans, ConsumerFactory.class,
				(factory) -> ((ConsumerFactory<?, ?>) factory).getConfigurationProperties(),
				(boot != null) ? boot.consumer() : null);
		Supplier<Map<String, Object>> either = (producer != null) ? producer : consumer;
		if (either == null) {
			throw new WiringException(
					"A synapse needs a ProducerFactory or a ConsumerFactory, and the application has none.",
					"Add spring-boot-starter-kafka, and do not exclude its auto-configuration.");
		}
		Supplier<Map<String, Object>> connection = () -> ClientSettings.connection(either.get());
		KafkaAdmin admin = beans.getBeanProvider(KafkaAdmin.class).getIfUnique();
		return new ApplicationKafka(Objects.requireNonNullElse(producer, connection),
				Objects.requireNonNullElse(consumer, connection),
				(admin != null) ? admin::getConfigurationProperties : (boot != null) ? boot.admin() : connection);
	}

	/**
	 * Takes the only or the primary factory. Of several it takes those for the broker
	 * that the properties name, if they reach it in one way, and else the properties.
	 */
	private static @Nullable Supplier<Map<String, Object>> choose(ListableBeanFactory beans, Class<?> type,
			Function<Object, Map<String, Object>> settingsOf, @Nullable Supplier<Map<String, Object>> properties) {
		Object unique = beans.getBeanProvider(type).getIfUnique();
		if (unique != null && tells(unique, settingsOf)) {
			return () -> settingsOf.apply(unique);
		}
		Set<String> named = (properties != null) ? servers(properties.get()) : UNSET;
		Map<String, Object> factories = new TreeMap<>(BeanFactoryUtils.beansOfTypeIncludingAncestors(beans, type));
		factories.values().removeIf((factory) -> !tells(factory, settingsOf));
		List<Object> matching = factories.values()
			.stream()
			.filter((factory) -> servers(settingsOf.apply(factory)).equals(named))
			.toList();
		boolean configured = !named.equals(UNSET) || !matching.isEmpty();
		List<Object> candidates = configured ? matching : List.copyOf(factories.values());
		if (candidates.stream().map(settingsOf).map(ApplicationKafka::identity).distinct().count() == 1) {
			return () -> settingsOf.apply(candidates.get(0));
		}
		if (candidates.isEmpty() || (configured && properties != null)) {
			return properties;
		}
		throw new WiringException(
				"The %s beans %s reach Kafka in different ways, and a synapse cannot tell which is meant for it."
					.formatted(type.getSimpleName(), factories.keySet()),
				"Mark one of them @Primary, or set spring.kafka.bootstrap-servers.");
	}

	private static boolean tells(Object factory, Function<Object, Map<String, Object>> settingsOf) {
		try {
			return !settingsOf.apply(factory).isEmpty();
		}
		catch (UnsupportedOperationException ex) {
			return false;
		}
	}

	/** Which broker a client goes to, and as whom. */
	static List<Object> identity(Map<String, Object> settings) {
		Map<String, Object> security = new HashMap<>(settings);
		security.keySet().removeIf((name) -> !name.matches("(ssl|sasl|security)\\..*"));
		return List.of(servers(settings), security);
	}

	/**
	 * Whether settings were made for a broker, unlike those that were left as they came.
	 */
	static boolean seemUsableBeside(Map<String, Object> settings, Map<String, Object> working) {
		return servers(settings).equals(servers(working)) ? protocol(settings).equalsIgnoreCase(protocol(working))
				: !servers(settings).equals(UNSET);
	}

	private static String protocol(Map<String, Object> settings) {
		return settings.getOrDefault(CommonClientConfigs.SECURITY_PROTOCOL_CONFIG, "PLAINTEXT").toString();
	}

	private static Set<String> servers(Map<String, Object> settings) {
		Object given = settings.getOrDefault(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, "");
		return Set.copyOf(List.of(StringUtils.tokenizeToStringArray((given instanceof Collection<?> list)
				? StringUtils.collectionToCommaDelimitedString(list) : given.toString(), ",")));
	}

	/**
	 * What {@code spring.kafka.*} says, though the application has factories of its own.
	 */
	private static final class BootProperties {

		// What replaces these methods is not in Boot 4.0 and 4.1.
		@SuppressWarnings("removal")
		static @Nullable ApplicationKafka of(ListableBeanFactory beans) {
			KafkaProperties properties = beans.getBeanProvider(KafkaProperties.class).getIfUnique();
			KafkaConnectionDetails details = beans.getBeanProvider(KafkaConnectionDetails.class).getIfUnique();
			return (properties == null || details == null) ? null
					: new ApplicationKafka(() -> with(properties.buildProducerProperties(), details.getProducer()),
							() -> with(properties.buildConsumerProperties(), details.getConsumer()),
							() -> with(properties.buildAdminProperties(), details.getAdmin()));
		}

		private static Map<String, Object> with(Map<String, Object> properties,
				KafkaConnectionDetails.Configuration details) {
			Map<String, Object> settings = new HashMap<>(properties);
			settings.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, details.getBootstrapServers());
			if (StringUtils.hasLength(details.getSecurityProtocol())) {
				settings.put(CommonClientConfigs.SECURITY_PROTOCOL_CONFIG, details.getSecurityProtocol());
			}
			if (details.getSslBundle() != null) {
				settings.put(SslConfigs.SSL_ENGINE_FACTORY_CLASS_CONFIG, SslBundleSslEngineFactory.class);
				settings.put(SslBundle.class.getName(), details.getSslBundle());
			}
			return settings;
		}

	}

}
