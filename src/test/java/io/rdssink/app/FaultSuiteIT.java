package io.rdssink.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Broker;
import io.rdssink.testing.Database;
import io.rdssink.testing.Engine;
import io.rdssink.testing.Jar;
import io.rdssink.testing.Proxy;
import io.rdssink.testing.Registry;
import io.rdssink.testing.Topic;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * One stream through every kind of fault, into an upserted table, an exactly-once appended one and those of two {@link TunedJob}s. Each fault strikes
 * while records are on their way. {@code -Drdssink.faults.records=1000000} sets the size.
 */
class FaultSuiteIT {
    private static final int RECORDS = Integer.getInteger("rdssink.faults.records", 28_000);
    private static final int BURSTS = 28;

    private final Topic topic = Broker.shared().topic(4);
    private Database database;
    private String appended;
    private Jar.Run run;
    private List<TunedJob> tuned;
    private int bursts;
    private Function<String, ?> encoding = json -> json;

    @ParameterizedTest
    @CsvSource({
        "MARIADB, classic, json, UNIQUE, LINKED",
        "MARIADB, consumer, avro, CHECKED, VERSIONED",
        "POSTGRESQL, classic, avro, UNIQUE, LINKED",
        "POSTGRESQL, consumer, json, CHECKED, VERSIONED"
    })
    void noRowIsLostAndNoneIsDoubled(
            Engine engine,
            String protocol,
            String format,
            TunedJob.Kind asking,
            TunedJob.Kind other,
            @TempDir Path folder)
            throws Exception {
        database = engine.database();
        String upserted = database.createTable(Orders.KEYED);
        appended = database.createTable(Orders.KEYLESS);
        String upsertGroup = topic.group() + "-upsert";
        String options = "&" + DeadLetters.to("letters.jsonl");
        try (Proxy proxy = new Proxy(database.port());
                Registry registry = new Registry();
                Jar jar = new Jar(folder)) {
            if (format.equals("avro")) {
                encoding = registry.avro(Orders.AVRO);
                jar.set("camel.component.rdssink.schemaRegistryUrl", registry.url());
            }
            jar.connectTo(Broker.shared())
                    .connectTo(database, proxy)
                    .set("camel.component.kafka.groupProtocol", protocol)
                    .set("camel.component.kafka.autoCommitIntervalMs", 200)
                    .set("camel.component.kafka.sessionTimeoutMs", 3000)
                    .set("camel.component.kafka.heartbeatIntervalMs", 300)
                    .route(
                            "upsert",
                            "kafka:" + topic.name() + "?groupId=" + upsertGroup,
                            "rdssink:jdbc?tableName=" + upserted + options)
                    .route(
                            "append",
                            "kafka:" + topic.name() + "?groupId=" + topic.group(),
                            "rdssink:jdbc?delivery=exactly-once&tableName=" + appended + options);

            tuned = List.of(new TunedJob(asking, database, jar), new TunedJob(other, database, jar));
            run = jar.start();

            getUnderWay();
            run.kill();

            run = jar.start();
            getUnderWay();
            run.terminate();

            run = jar.start();
            Jar.Run second = jar.start();
            second.eventually(() -> assertThat(topic.members()).hasSize(2));
            getUnderWay();
            second.kill();

            getUnderWay();
            database.crash();
            try {
                sendBurst();
            } finally {
                database.restart();
            }

            getUnderWay();
            proxy.cutAll();

            for (Proxy.Moment moment : Proxy.Moment.values()) {
                for (String table : List.of(
                        upserted, appended, tuned.get(0).table(), tuned.get(1).table())) {
                    proxy.cut(moment, table);
                    sendBurst();
                    run.eventually(
                            () -> assertThat(proxy.hasCut()).as("cut " + moment).isTrue());
                }
            }

            proxy.cut(Proxy.Moment.IN_A_STATEMENT, TunedJob.LOOK_UP);
            while (bursts < BURSTS) {
                sendBurst();
            }
            run.eventually(() -> assertThat(topic.committed(upsertGroup)).isEqualTo(RECORDS));
            run.eventually(() -> assertThat(topic.committed()).isEqualTo(RECORDS));
            tuned.forEach(
                    job -> run.eventually(() -> assertThat(job.committed()).isEqualTo(RECORDS)));
            run.terminate();

            assertThat(proxy.hasCut()).as("cut in a look-up").isTrue();
            for (TunedJob job : tuned) {
                job.assertStored(jar, RECORDS);
            }
            Orders.assertUpserted(database, upserted, RECORDS);
            Orders.assertAppended(database, appended, RECORDS);
            assertThat(jar.path("dead/letters.jsonl")).doesNotExist();
        }
    }

    /** Returns when the jar is storing rows and has just been sent more. */
    private void getUnderWay() {
        long before = database.count(appended);
        sendBurst();
        run.eventually(() -> assertThat(database.count(appended)).isGreaterThan(before));
        sendBurst();
    }

    private void sendBurst() {
        Orders.send(topic, sentAfter(bursts), sentAfter(bursts + 1), encoding);
        tuned.forEach(job -> job.send(sentAfter(bursts), sentAfter(bursts + 1)));
        bursts++;
    }

    private static int sentAfter(int bursts) {
        return (int) ((long) RECORDS * bursts / BURSTS);
    }
}
