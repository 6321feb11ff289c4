package io.rdssink.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** A real one-node KRaft broker on loopback, started once per JVM. Tests keep apart by using topics of their own. */
public final class Broker {
    private static Broker shared;

    private final AtomicInteger topics = new AtomicInteger();
    private final String address;
    private final Admin admin;
    private final Producer<String, String> producer;

    public static synchronized Broker shared() {
        if (shared == null) {
            // The broker upper-cases its settings in the default locale, and fails in the Turkish one of the tests.
            Locale locale = Locale.getDefault();
            Locale.setDefault(Locale.ROOT);
            try {
                shared = new Broker();
            } catch (Exception e) {
                throw new IllegalStateException("The Kafka broker did not start", e);
            } finally {
                Locale.setDefault(locale);
            }
        }
        return shared;
    }

    private Broker() throws Exception {
        address = "127.0.0.1:" + Proxy.freePort();
        Path data = Files.createTempDirectory("rdssink-kafka");
        new Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                .setNodeId(1)
                .setClusterId(Uuid.randomUuid().toString())
                .setControllerListenerName("CONTROLLER")
                .addDirectory(data.toString())
                .setMetadataLogDirectory(data.toString())
                .run();
        KafkaRaftServer server = new KafkaRaftServer(new KafkaConfig(settings(data), false), Time.SYSTEM);
        server.startup();
        admin = Admin.create(Map.of("bootstrap.servers", address));
        producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", address, "batch.size", 128 * 1024),
                new StringSerializer(),
                new StringSerializer());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            producer.close();
            admin.close();
            server.shutdown();
            delete(data);
        }));
    }

    private Map<String, String> settings(Path data) {
        String controller = "127.0.0.1:" + Proxy.freePort();
        Map<String, String> settings = new HashMap<>();
        settings.put("node.id", "1");
        settings.put("process.roles", "broker,controller");
        settings.put("listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + controller);
        settings.put("controller.listener.names", "CONTROLLER");
        settings.put("controller.quorum.voters", "1@" + controller);
        settings.put("log.dirs", data.toString());
        settings.put("log.cleaner.dedupe.buffer.size", "2097152");
        settings.put("auto.create.topics.enable", "false");
        settings.put("controlled.shutdown.enable", "false");
        settings.put("offsets.topic.num.partitions", "1");
        settings.put("offsets.topic.replication.factor", "1");
        settings.put("transaction.state.log.num.partitions", "1");
        settings.put("transaction.state.log.replication.factor", "1");
        settings.put("transaction.state.log.min.isr", "1");
        // Groups form at once, and a test may ask for a dead member to be noticed quickly.
        settings.put("group.initial.rebalance.delay.ms", "0");
        settings.put("group.min.session.timeout.ms", "500");
        return settings;
    }

    /** The value for {@code bootstrap.servers}. */
    public String address() {
        return address;
    }

    /** Creates a topic with a name that no other test uses. */
    public Topic topic(int partitions) {
        return topic("topic" + topics.incrementAndGet(), partitions);
    }

    public Topic topic(String name, int partitions) {
        result(admin.createTopics(List.of(new NewTopic(name, partitions, (short) 1)))
                .all());
        Topic topic = new Topic(name, partitions, admin, producer);
        topic.awaitLeaders();
        return topic;
    }

    static <T> T result(Future<T> future) {
        try {
            return future.get(60, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        } catch (ExecutionException | TimeoutException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void delete(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        } catch (IOException e) {
            System.err.println("Could not remove " + folder + ": " + e);
        }
    }
}
