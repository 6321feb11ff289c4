package io.rdssink.testing;

import static org.awaitility.Awaitility.await;

import io.debezium.embedded.Connect;
import io.debezium.engine.ChangeEvent;
import io.debezium.engine.DebeziumEngine;
import java.io.IOException;
import java.io.StringReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.source.SourceRecord;

/** A real Debezium engine on one table, whose events are collected. */
public final class Capture implements AutoCloseable {
    private static final AtomicInteger ENGINES = new AtomicInteger();

    private final List<SourceRecord> events = new CopyOnWriteArrayList<>();
    private final DebeziumEngine<ChangeEvent<SourceRecord, SourceRecord>> engine;
    private volatile Throwable failure;

    /** @param settings each as {@code name=value} */
    public Capture(Database source, String table, String... settings) throws IOException {
        int number = ENGINES.incrementAndGet();
        String own = source.dialect().equals("mysql") ? """
                connector.class=io.debezium.connector.mysql.MySqlConnector
                database.server.id=%2$d
                database.connectionTimeZone=UTC
                table.include.list=.*[.]%1$s
                include.schema.changes=false
                schema.history.internal=io.debezium.relational.history.MemorySchemaHistory
                schema.history.internal.store.only.captured.tables.ddl=true
                snapshot.locking.mode=none
                """ : """
                connector.class=io.debezium.connector.postgresql.PostgresConnector
                database.dbname=%3$s
                plugin.name=pgoutput
                table.include.list=public.%1$s
                publication.autocreate.mode=filtered
                publication.name=%1$s
                slot.name=%1$s_%2$d
                slot.drop.on.stop=true
                """;
        Properties properties = new Properties();
        properties.load(new StringReader(
                (own + """
                name=%1$s_%2$d
                topic.prefix=%1$s_%2$d
                offset.storage=org.apache.kafka.connect.storage.MemoryOffsetBackingStore
                database.hostname=127.0.0.1
                poll.interval.ms=20
                """).formatted(table, 1000 + number, source.url().replaceAll("\\?.*|[^?]*/", ""))
                        + String.join("\n", settings)));
        properties.putAll(Map.of(
                "database.port",
                "" + source.port(),
                "database.user",
                source.user(),
                "database.password",
                source.password(),
                "bootstrap.servers",
                Broker.shared().address()));
        engine = DebeziumEngine.create(Connect.class)
                .using(properties)
                .using((success, message, error) -> failure = error)
                .notifying(event -> events.add(event.value()))
                .build();
        new Thread(engine).start();
    }

    /** Waits for so many events in all. */
    public List<SourceRecord> events(int count) {
        await().atMost(Duration.ofSeconds(90)).until(() -> failure != null || events.size() >= count);
        if (failure != null) {
            throw new IllegalStateException(failure);
        }
        return List.copyOf(events);
    }

    /** An event's value as Kafka Connect would write it. */
    public static byte[] json(SourceRecord event, boolean withSchema) {
        try (JsonConverter converter = new JsonConverter()) {
            converter.configure(Map.of("schemas.enable", withSchema), false);
            return converter.fromConnectData(event.topic(), event.valueSchema(), event.value());
        }
    }

    @Override
    public void close() throws IOException {
        if (failure == null) {
            engine.close();
        }
    }
}
