package dev.organic.testing;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.utils.Utils;

/**
 * Stands between clients and a broker on loopback, and loses chosen requests or answers.
 * A connection that has lost one stays silent, since answers come in order.
 */
public final class KafkaRelay implements AutoCloseable {

	private final Set<ApiKeys> lostRequests = ConcurrentHashMap.newKeySet();

	private final Set<ApiKeys> lostAnswers = ConcurrentHashMap.newKeySet();

	private final Set<Link> links = ConcurrentHashMap.newKeySet();

	private final AtomicInteger losses = new AtomicInteger();

	private final Map<ApiKeys, Duration> delays = new ConcurrentHashMap<>();

	/** The port of each broker of the cluster, with that of its relay. */
	private final Map<Integer, Integer> ports;

	private final int brokerPort;

	private final ServerSocket server;

	private volatile boolean away;

	/** Makes one for the shared broker. */
	public KafkaRelay() {
		this(Integer.parseInt(Kafka.address().replaceAll(".*:", "")), new ConcurrentHashMap<>());
	}

	/** Makes one for a broker of a cluster, whose relays are all given the same map. */
	public KafkaRelay(int brokerPort, Map<Integer, Integer> ports) {
		this.brokerPort = brokerPort;
		this.ports = ports;
		try {
			server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
		ports.put(brokerPort, server.getLocalPort());
		run(this::accept, () -> {
		});
	}

	/** The argument that makes a cell go through it. */
	public String argument() {
		return "--spring.kafka.bootstrap-servers=localhost:" + server.getLocalPort();
	}

	public void loseRequests(ApiKeys kind) {
		lostRequests.add(kind);
	}

	public void loseAnswers(ApiKeys kind) {
		lostAnswers.add(kind);
	}

	public void delayAnswers(ApiKeys kind, Duration delay) {
		delays.put(kind, delay);
	}

	/** Ends every connection, and each new one. */
	public void goAway() {
		away = true;
		links.forEach(Link::close);
	}

	/** Loses nothing from now on, and ends the connections that are silent. */
	public void heal() {
		lostRequests.clear();
		lostAnswers.clear();
		away = false;
		links.stream().filter((link) -> link.silent).forEach(Link::close);
	}

	/** How many requests and answers it has lost. */
	public int losses() {
		return losses.get();
	}

	private void accept() throws IOException {
		while (!server.isClosed()) {
			Link link = new Link(server.accept());
			links.add(link);
			run(link::carryRequests, link::close);
		}
	}

	private static void run(Work work, Runnable ended) {
		Thread thread = new Thread(() -> {
			try {
				work.run();
			}
			catch (IOException ex) {
				// One side has closed.
			}
			ended.run();
		}, "kafka-relay");
		thread.setDaemon(true);
		thread.start();
	}

	private static byte[] read(Socket from) throws IOException {
		DataInputStream in = new DataInputStream(from.getInputStream());
		byte[] frame = new byte[in.readInt()];
		in.readFully(frame);
		return frame;
	}

	private static void write(Socket to, byte[] frame) throws IOException {
		to.getOutputStream().write(ByteBuffer.allocate(4 + frame.length).putInt(frame.length).put(frame).array());
	}

	/** The broker names its own address, which would lead clients around the relay. */
	private byte[] readdressed(byte[] answer) {
		String text = new String(answer, StandardCharsets.ISO_8859_1);
		for (Map.Entry<Integer, Integer> port : ports.entrySet()) {
			text = text.replace(address(port.getKey()), address(port.getValue()));
		}
		return text.getBytes(StandardCharsets.ISO_8859_1);
	}

	private static String address(int port) {
		return "localhost" + new String(ByteBuffer.allocate(4).putInt(port).array(), StandardCharsets.ISO_8859_1);
	}

	@Override
	public void close() throws IOException {
		server.close();
		goAway();
	}

	private interface Work {

		void run() throws IOException;

	}

	private final class Link {

		private final Map<Integer, ApiKeys> asked = new ConcurrentHashMap<>();

		private final Socket broker = new Socket();

		private final Socket client;

		private volatile boolean silent;

		Link(Socket client) {
			this.client = client;
		}

		void carryRequests() throws IOException {
			broker.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), brokerPort));
			broker.setTcpNoDelay(true);
			client.setTcpNoDelay(true);
			run(this::carryAnswers, this::close);
			boolean blocked = false;
			while (!away) {
				byte[] request = read(client);
				ApiKeys kind = ApiKeys.forId(ByteBuffer.wrap(request).getShort());
				asked.put(ByteBuffer.wrap(request).getInt(4), kind);
				blocked |= loses(lostRequests, kind);
				if (!blocked) {
					write(broker, request);
				}
			}
		}

		private void carryAnswers() throws IOException {
			while (!away) {
				byte[] answer = read(broker);
				ApiKeys kind = asked.remove(ByteBuffer.wrap(answer).getInt());
				LockSupport.parkNanos(delays.getOrDefault(kind, Duration.ZERO).toNanos());
				if (!loses(lostAnswers, kind) && !silent) {
					write(client, (kind == ApiKeys.FETCH) ? answer : readdressed(answer));
				}
			}
		}

		private boolean loses(Set<ApiKeys> lost, ApiKeys kind) {
			if (!lost.contains(kind)) {
				return false;
			}
			silent = true;
			losses.incrementAndGet();
			// It may have been healed in between.
			if (!lost.contains(kind)) {
				close();
			}
			return true;
		}

		void close() {
			links.remove(this);
			Utils.closeQuietly(client, "client");
			Utils.closeQuietly(broker, "broker");
		}

	}

}
