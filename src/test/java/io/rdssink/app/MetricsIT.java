package io.rdssink.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Database;
import io.rdssink.testing.Engine;
import io.rdssink.testing.Jar;
import io.rdssink.testing.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsIT {
    @Test
    void theCountersAgreeWithTheTable(@TempDir Path folder) throws Exception {
        Database database = Engine.POSTGRESQL.database();
        String table = database.createTable("id INT PRIMARY KEY, v VARCHAR(3)");
        database.execute("INSERT INTO " + table + " VALUES (9, 'old')");
        int port = Proxy.freePort();
        try (Jar jar = new Jar(folder)) {
            String sink = "rdssink:jdbc?tableName=" + table;
            Jar.Run run = jar.connectTo(database)
                    .set("camel.server.port", port)
                    .route(
                            "a",
                            "platform-http:/a",
                            sink + "&sinkId=a&inlong.metric.labels=RAW(groupId=g&nodeId=n)&"
                                    + DeadLetters.to("letters.jsonl"))
                    .route("b", "platform-http:/b", sink + "&sinkId=b")
                    .start();
            run.eventually(
                    () -> assertThat(Jar.http(port, "/observe/health", null)).startsWith("{\"status\":\"UP\""));

            Jar.http(port, "/a", """
{"id":1,"v":"a"} {"id":1,"v":"b"} {"id":2,"v":"c"} {"id":3,"v":"too long"} {"op":"d","before":{"id":9}} {"ts_ms":1}""");

            String scrape = Jar.http(port, "/observe/metrics", null);
            Files.writeString(Path.of("target", "metrics.txt"), scrape);
            String tags = "{group_id=\"g\",node_id=\"n\",sink=\"a\",table=\"" + table + "\"} ";
            assertThat(database.rows("SELECT * FROM " + table + " ORDER BY id")).containsExactly("1,b", "2,c");
            assertThat(scrape.lines())
                    .contains(
                            "rdssink_records_received_total" + tags + "6.0",
                            "rdssink_records_stored_total" + tags + "4.0",
                            "rdssink_records_skipped_total" + tags + "1.0",
                            "rdssink_rows_folded_total" + tags + "1.0",
                            "rdssink_rows_written_total" + tags + "2.0",
                            "rdssink_rows_deleted_total" + tags + "1.0",
                            "rdssink_dead_letters_total" + tags + "1.0",
                            "rdssink_batch_size_rows_sum" + tags + "3.0",
                            "rdssink_flush_seconds_count" + tags + "1",
                            "rdssink_up" + tags + "1.0");
            assertThat(scrape).contains("rdssink_pool_idle_connections", "sink=\"b\"");
            assertThat(Pattern.compile("rdssink_\\w+")
                            .matcher(Files.readString(Path.of("docs", "operating.md")))
                            .results()
                            .map(MatchResult::group))
                    .isNotEmpty()
                    .allMatch(scrape::contains);
        }
    }
}
