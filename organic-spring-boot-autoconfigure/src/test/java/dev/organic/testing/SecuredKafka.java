package dev.organic.testing;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.test.KafkaClusterTestKit;
import org.apache.kafka.common.test.TestKitNodes;
import org.apache.kafka.common.utils.Utils;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * A real broker that speaks only TLS, wants a SASL login, and denies what no ACL allows.
 */
public final class SecuredKafka implements AutoCloseable {

	private static final String PASSWORD = "secret";

	private final KafkaClusterTestKit cluster;

	private final Path keys;

	private final Admin admin;

	/** Starts one that knows these users, with a new certificate in the folder. */
	public SecuredKafka(Path folder, String... users) throws Exception {
		keys = folder.resolve("broker.p12");
		Process keytool = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
				"-genkeypair", "-keyalg", "EC", "-dname", "CN=localhost", "-ext", "SAN=dns:localhost", "-storepass",
				PASSWORD, "-keystore", keys.toString())
			.start();
		assertThat(keytool.waitFor()).isZero();
		KafkaClusterTestKit.Builder builder = new KafkaClusterTestKit.Builder(
				new TestKitNodes.Builder().setCombined(true).setNumBrokerNodes(1).setNumControllerNodes(1).build());
		String accounts = Stream.concat(Stream.of("root"), Stream.of(users))
			.map((user) -> " user_" + user + "=\"" + PASSWORD + "\"")
			.collect(Collectors.joining());
		Map.of("listener.security.protocol.map", "EXTERNAL:SASL_SSL,CONTROLLER:PLAINTEXT", "sasl.enabled.mechanisms",
				"PLAIN", "sasl.mechanism.inter.broker.protocol", "PLAIN",
				"listener.name.external.plain.sasl.jaas.config", login("root").replace(";", accounts + ";"),
				"authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer", "super.users",
				"User:root;User:ANONYMOUS", "offsets.topic.replication.factor", "1", "offsets.topic.num.partitions",
				"1", "group.initial.rebalance.delay.ms", "0", "group.min.session.timeout.ms", "1000")
			.forEach(builder::setConfigProp);
		trust().forEach(builder::setConfigProp);
		Map.of("ssl.keystore.location", keys.toString(), "ssl.keystore.password", PASSWORD)
			.forEach(builder::setConfigProp);
		cluster = builder.build();
		cluster.format();
		cluster.startup();
		cluster.waitForReadyBrokers();
		admin = Admin.create(new HashMap<>(client("root")));
	}

	public static String login(String user) {
		return "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\";"
			.formatted(user, PASSWORD);
	}

	private Map<String, String> trust() {
		return Map.of("ssl.truststore.location", keys.toString(), "ssl.truststore.password", PASSWORD);
	}

	/** The settings of a client that trusts the broker and logs in. */
	public Map<String, String> client(String user) {
		Map<String, String> settings = new HashMap<>(trust());
		settings.putAll(Map.of("bootstrap.servers", cluster.bootstrapServers(), "security.protocol", "SASL_SSL",
				"sasl.mechanism", "PLAIN", "sasl.jaas.config", login(user)));
		return settings;
	}

	public Admin admin() {
		return admin;
	}

	public void allow(String user, AclOperation operation, ResourceType kind, String name) {
		AclBinding acl = acl(user, operation, kind, name);
		admin.createAcls(List.of(acl)).all().toCompletionStage().toCompletableFuture().join();
		await().until(() -> !admin.describeAcls(acl.toFilter()).values().get().isEmpty());
	}

	public void revoke(String user, AclOperation operation, ResourceType kind, String name) {
		AclBinding acl = acl(user, operation, kind, name);
		admin.deleteAcls(List.of(acl.toFilter())).all().toCompletionStage().toCompletableFuture().join();
		await().until(() -> admin.describeAcls(acl.toFilter()).values().get().isEmpty());
	}

	private static AclBinding acl(String user, AclOperation operation, ResourceType kind, String name) {
		return new AclBinding(new ResourcePattern(kind, name, PatternType.LITERAL),
				new AccessControlEntry("User:" + user, "*", operation, AclPermissionType.ALLOW));
	}

	@Override
	public void close() {
		admin.close();
		Utils.closeQuietly(cluster, "broker");
	}

}
