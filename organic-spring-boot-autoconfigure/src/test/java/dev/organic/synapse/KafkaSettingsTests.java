package dev.organic.synapse;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.core.ProducerFactory;
import org.springframework.util.StringUtils;

import dev.organic.cell.Sender;
import dev.organic.chemical.Chemical;
import dev.organic.reaction.Reaction;
import dev.organic.testing.Kafka;
import dev.organic.testing.KafkaRelay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

/** Settings and beans that an application has for its own producers and listeners. */
@Tag("slow")
class KafkaSettingsTests extends Channels {

	private void assertCellsWork(Class<?> beans, String... settings) {
		Instance shop = start("shop", beans, StringUtils.concatenateStringArrays(
				new String[] { "out=order", "share=price", "--organic.plasma.reply-timeout=30s" }, settings));
		shop.commit(() -> IntStream.range(0, 50)
			.forEach((n) -> shop.plasma().emit(numbered("order", n).with("text", "x".repeat(n * 400)))));
		shop.plasma().store(numbered("price", 1));
		shop.awaitEmptyOutbox();
		Instance bank = start("bank", beans, StringUtils
			.concatenateStringArrays(new String[] { "in=order", "share=price", "concurrency=2" }, settings));
		eventually(() -> assertThat(kafka.read(channel)).hasSize(50));
		assertThat(shop.plasma().ask(numbered("order", 50))).succeedsWithin(Duration.ofSeconds(30)).isEqualTo("booked");
		assertThat(bank.bean(Counter.class).got).isEqualTo(IntStream.rangeClosed(0, 50).boxed().toList());
		assertThat(kafka.read(channel).stream().map(ConsumerRecord::partition).distinct()).hasSize(1);
		assertThat(bank.connected().plasma().getAll("price")).hasSize(1);
	}

	@ParameterizedTest
	@ValueSource(strings = { "producer.retries=0 producer.acks=0 producer.properties.enable.idempotence=false",
			"producer.properties.max.in.flight.requests.per.connection=20 producer.properties.linger.ms=60000",
			"producer.buffer-memory=4KB producer.properties.max.request.size=1000 producer.properties.max.block.ms=0",
			"producer.properties.partitioner.class=org.apache.kafka.clients.producer.RoundRobinPartitioner",
			"producer.properties.partitioner.ignore.keys=true producer.batch-size=0 producer.compression-type=gzip",
			"producer.properties.transactional.id=t producer.properties.delivery.timeout.ms=1 client-id=shop",
			"producer.properties.interceptor.classes=dev.organic.synapse.KafkaSettingsTests$Rewriting",
			"consumer.auto-offset-reset=latest consumer.enable-auto-commit=true consumer.group-id=own",
			"consumer.auto-offset-reset=none consumer.properties.group.instance.id=one consumer.max-poll-records=1",
			"consumer.fetch-min-size=10MB consumer.fetch-max-wait=25s",
			"consumer.properties.group.protocol=consumer consumer.properties.group.remote.assignor=range "
					+ "consumer.heartbeat-interval= consumer.properties.session.timeout.ms=",
			"consumer.value-deserializer=org.springframework.kafka.support.serializer.ErrorHandlingDeserializer "
					+ "consumer.properties.interceptor.classes=dev.organic.synapse.KafkaSettingsTests$Filtering" })
	void guaranteesHoldWhateverTheApplicationsClientsDo(String settings) {
		assertCellsWork(Counter.class,
				Stream.of(settings.split(" ")).map((each) -> "--spring.kafka." + each).toArray(String[]::new));
	}

	@Test
	void brokerMayBeNamedOnlyForProducerAndConsumer() {
		KafkaRelay unused = relay();
		unused.goAway();
		assertCellsWork(Counter.class, unused.argument(),
				"--spring.kafka.producer.bootstrap-servers=" + Kafka.address(),
				"--spring.kafka.consumer.bootstrap-servers=" + Kafka.address());
	}

	@Test
	void ofSeveralFactoriesThoseForTheConfiguredBrokerCount() {
		KafkaRelay other = relay();
		other.goAway();
		assertCellsWork(Factories.class, other.argument().replace("spring.kafka.bootstrap-servers", "first"),
				"--second=" + Kafka.address());
	}

	@Test
	void factoriesThatAgreeNeedNoProperties() {
		assertCellsWork(Factories.class, "--spring.kafka.bootstrap-servers=", "--first=" + Kafka.address(),
				"--second=" + Kafka.address());
	}

	@Test
	void propertiesCountWhereNoFactoryIsForTheirBroker() {
		KafkaRelay other = relay();
		other.goAway();
		assertCellsWork(Factories.class, other.argument().replace("spring.kafka.bootstrap-servers", "first"),
				other.argument().replace("spring.kafka.bootstrap-servers", "second"));
	}

	@Test
	void factoriesForTwoBrokersAndNothingToChooseByStopStartUp() {
		assertThatThrownBy(() -> start("bank", Factories.class, "in=order", "--spring.kafka.bootstrap-servers=",
				"--first=" + Kafka.address(), relay().argument().replace("spring.kafka.bootstrap-servers", "second")))
			.rootCause()
			.hasMessageContainingAll("first", "second", "@Primary", "spring.kafka.bootstrap-servers");
	}

	static class Counter {

		final List<Object> got = new CopyOnWriteArrayList<>();

		@Reaction("order")
		String note(Chemical order, Sender sender) {
			got.add(order.get("n"));
			return sender.name().equals("shop") ? "booked" : null;
		}

	}

	@Import(Counter.class)
	static class Factories {

		@Bean
		ConsumerFactory<String, String> firstConsumers(@Value("${first}") String broker) {
			return new DefaultKafkaConsumerFactory<>(Map.of("bootstrap.servers", broker, "group.id", "a"));
		}

		@Bean
		ConsumerFactory<String, Long> secondConsumers(@Value("${second}") String broker) {
			return new DefaultKafkaConsumerFactory<>(Map.of("bootstrap.servers", broker, "max.poll.records", 3));
		}

		@Bean
		ProducerFactory<String, String> firstProducers(@Value("${first}") String broker) {
			return new DefaultKafkaProducerFactory<>(Map.of("bootstrap.servers", broker));
		}

		@Bean
		ProducerFactory<String, Long> secondProducers(@Value("${second}") String broker) {
			return new DefaultKafkaProducerFactory<>(Map.of("bootstrap.servers", broker));
		}

		@Bean
		KafkaTemplate<String, String> template(ProducerFactory<String, String> producers) {
			return new KafkaTemplate<>(producers);
		}

	}

	public static class Rewriting implements ProducerInterceptor<Object, Object> {

		@Override
		public ProducerRecord<Object, Object> onSend(ProducerRecord<Object, Object> record) {
			return new ProducerRecord<>(record.topic(), record.key(), record.value());
		}

		@Override
		public void configure(Map<String, ?> settings) {
		}

		@Override
		public void close() {
		}

	}

	public static class Filtering implements ConsumerInterceptor<Object, Object> {

		@Override
		public ConsumerRecords<Object, Object> onConsume(ConsumerRecords<Object, Object> records) {
			return ConsumerRecords.empty();
		}

		@Override
		public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {
		}

		@Override
		public void configure(Map<String, ?> settings) {
		}

		@Override
		public void close() {
		}

	}

}
