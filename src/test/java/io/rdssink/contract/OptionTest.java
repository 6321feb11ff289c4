package io.rdssink.contract;

import static io.rdssink.contract.Change.delete;
import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.RdsSinkComponent;
import io.rdssink.testing.Engine;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.main.Main;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Options that are the same for every database: component defaults, and mistakes. */
class OptionTest extends SinkTestSupport {
    private String table;

    @BeforeEach
    void useH2() {
        db = Engine.H2.database();
        table = db.createTable(ID_AND_V);
    }

    @Test
    void componentPropertiesAreDefaultsThatAUriOverrides() throws Exception {
        String other = db.createTable(ID_AND_V);
        Main main = new Main();
        main.setDefaultPropertyPlaceholderLocation("false");
        main.configure().withRoutesCollectorEnabled(false);
        main.addProperty("camel.component.rdssink.url", db.url());
        main.addProperty("camel.component.rdssink.user-name", db.user());
        main.addProperty("camel.component.rdssink.password", db.password());
        main.addProperty("camel.component.rdssink.tableName", table);
        main.addProperty("camel.component.rdssink.ignore-delete", "true");

        main.start();
        try (ProducerTemplate sender = main.getCamelContext().createProducerTemplate()) {
            for (String uri : List.of("rdssink:h2?ignoreDelete=false&table-name=" + other, "rdssink:h2")) {
                new Sink(main.getCamelContext(), sender, uri)
                        .send(numbered(1, 2))
                        .apply(delete("id", 1));
            }
        } finally {
            main.stop();
        }

        assertThat(rowsOf(table)).containsExactly("1,v1", "2,v2");
        assertThat(rowsOf(other)).containsExactly("2,v2");
    }

    @Test
    void aSizeSetOnTheComponentWinsOverTheDefaultOfTheDialect() {
        context.getComponent("rdssink", RdsSinkComponent.class)
                .getConfiguration()
                .setBatchSize(3);

        sink(table, "delivery=buffered&flushIntervalMs=0").send(numbered(1, 4).toArray());

        assertCountStays(table, 3);
    }

    @Test
    void anIntervalMayBeInSeconds() {
        Sink sink = sink(table, "delivery=buffered&sink.buffer-flush.max-rows=0&sink.buffer-flush.interval=1s");

        long sent = System.nanoTime();
        sink.send(numbered(1, 1));
        awaitCount(table, 1);

        assertThat(Duration.ofNanos(System.nanoTime() - sent)).isGreaterThanOrEqualTo(Duration.ofSeconds(1));
    }

    @Test
    void zeroTurnsOffTheTriggersOfAnInlongNode() {
        Sink sink = sink(
                table,
                "connector=jdbc-inlong&delivery=buffered&sink.buffer-flush.max-rows=0&sink.buffer-flush.interval=0");

        sink.send(numbered(1, 200));
        eventually().during(Duration.ofMillis(1300)).until(() -> db.count(table) == 0);
        sink.stop();

        assertThat(db.count(table)).isEqualTo(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"metricLabels", "inlong.metric.labels"})
    void metricLabelsAreAccepted(String option) {
        sink(table, option + "=RAW(groupId=a&streamId=b&nodeId=c)").send(numbered(1, 1));

        assertThat(rowsOf(table)).containsExactly("1,v1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlserver", "mysql", "postgresql", "h2"})
    void onlyOracleCreatesAMissingTableUnasked(String dialect) {
        String missing = db.newTableName();

        assertThat(startFailure(
                        uri(dialect, connection(db.url()), "tableName=" + missing, "columns=RAW(id INT, v STRING)")))
                .containsIgnoringCase(missing);
    }

    @ParameterizedTest
    @CsvSource({
        "batchSise=5, batchSize",
        "flushInterval=5, flushIntervalMs",
        "ignoreDeletes=true, ignoreDelete",
        "sink.max-retry=1, sink.max-retries"
    })
    void anUnknownOptionSuggestsTheNearest(String option, String nearest) {
        assertThat(startFailure(db.uri(table, option))).contains(option.substring(0, option.indexOf('=')), nearest);
    }

    @ParameterizedTest
    @CsvSource({
        "batchSize=-1, batchSize",
        "batchSize=many, batchSize",
        "bufferSize=-1, bufferSize",
        "flushIntervalMs=-1, flushIntervalMs",
        "sink.buffer-flush.interval=soon, soon",
        "maxRetryTimes=-1, maxRetryTimes",
        "parallelism=0, parallelism",
        "connection.max-retry-timeout=999ms, 1s",
        "ignoreDelete=perhaps, ignoreDelete",
        "type=kudu, jdbc-inlong",
        "delivery=sometimes, buffered",
        "maxBufferBytes=0, maxBufferBytes",
        "driver=no.such.Driver, no.such.Driver",
        "metricLabels=nonsense, metricLabels",
        "'columns=RAW(id INT, v WIBBLE)', WIBBLE",
        "bufferSize=1&sink.buffer-flush.max-rows=2, bufferSize"
    })
    void aWrongValueDoesNotStartAndSaysWhich(String option, String named) {
        assertThat(startFailure(db.uri(table, option))).contains(named).doesNotContain(db.password());
    }

    @Test
    void anUnknownDialectListsTheKnownOnes() {
        assertThat(startFailure(uri("db2", connection(db.url()), "tableName=" + table)))
                .contains("db2", "sqlserver", "oracle", "mysql");
    }

    @Test
    void theTableNameIsRequired() {
        assertThat(startFailure(uri("h2", connection(db.url())))).contains("tableName");
    }

    @Test
    void aUrlOrADataSourceIsRequired() {
        assertThat(startFailure(uri("h2", "tableName=" + table))).contains("url", "dataSource");
    }

    @Test
    void oneOfSeveralDataSourcesIsNotGuessed() {
        bind(new WatchedDataSource(db));
        bind(new WatchedDataSource(db));

        assertThat(startFailure(uri("h2", "tableName=" + table))).contains("dataSource");
    }

    @ParameterizedTest
    @ValueSource(strings = {"username=someone", "password=Lone-pw-17"})
    void userAndPasswordComeTogether(String lone) {
        assertThat(startFailure(uri("h2", "url=RAW(" + db.url() + ")", "tableName=" + table, lone)))
                .containsIgnoringCase("userName")
                .contains("password")
                .doesNotContain("Lone-pw-17");
    }

    @Test
    void userAndPasswordMayBothBeLeftToTheUrl() {
        String url = db.url() + ";USER=" + db.user() + ";PASSWORD=" + db.password();

        open(uri("h2", "url=RAW(" + url + ")", "tableName=" + table)).send(numbered(1, 1));

        assertThat(rowsOf(table)).containsExactly("1,v1");
    }

    @ParameterizedTest
    @CsvSource({
        "mysql, jdbc:mysql://127.0.0.1:PORT/shop",
        "postgresql, jdbc:postgresql://127.0.0.1:PORT/shop",
        "sqlserver, jdbc:sqlserver://127.0.0.1:PORT;databaseName=shop",
        "oracle, jdbc:oracle:thin:@127.0.0.1:PORT:shop"
    })
    void anUnreachableDatabaseDoesNotStartAndIsNamed(String dialect, String url) throws IOException {
        // Bound but not listening: the port is this test's own, and refuses every connection.
        try (Socket closed = new Socket()) {
            closed.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
            String port = Integer.toString(closed.getLocalPort());
            String uri = uri(dialect, connection(url.replace("PORT", port)), "tableName=t&connectionRetryTimeout=1s");

            long started = System.nanoTime();
            assertThat(startFailure(uri)).contains(port).doesNotContain(db.password(), "\tat ");
            assertThat(Duration.ofNanos(System.nanoTime() - started)).isLessThan(Duration.ofSeconds(10));
        }
    }
}
