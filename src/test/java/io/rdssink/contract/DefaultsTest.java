package io.rdssink.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The defaults that each dialect name and each {@code type} brings. They hold on any URL, so H2 stands in. */
class DefaultsTest extends SinkTestSupport {
    /** More records than any default size: a trigger that has not fired by then is off. */
    private static final int PLENTY = 10_001;

    /** A size or time of 0 is off. */
    private record Profile(
            String dialect, String option, int batchSize, int bufferSize, int flushIntervalMs, int maxRetryTimes) {}

    private static final List<Profile> PROFILES = List.of(
            new Profile("sqlserver", "", 0, 10_000, 2000, 10),
            new Profile("h2", "type=jdbc", 0, 10_000, 2000, 10),
            new Profile("mysql", "", 5000, 0, 0, 3),
            new Profile("mariadb", "", 5000, 0, 0, 3),
            new Profile("rds", "", 5000, 0, 0, 3),
            new Profile("jdbc", "connector=rds", 5000, 0, 0, 3),
            new Profile("oracle", "", 50, 500, 500, 10),
            new Profile("jdbc", "type=oracle", 50, 500, 500, 10),
            new Profile("sqlserver", "connector=jdbc-inlong", 0, 100, 1000, 3),
            new Profile("jdbc", "type=jdbc-inlong", 0, 100, 1000, 3),
            new Profile("postgresql", "", 5000, 0, 1000, 10),
            new Profile("h2", "", 5000, 0, 1000, 10),
            new Profile("jdbc", "", 5000, 0, 1000, 10));

    static List<Profile> profiles() {
        return PROFILES;
    }

    @BeforeEach
    void useH2() {
        db = Engine.H2.database();
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void batchSize(Profile profile) {
        String table = db.createTable(ID_AND_V);
        Sink sink = buffered(profile, table, "bufferSize=0&flushIntervalMs=0");

        assertCompletesAt(profile.batchSize(), sink, table);
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void bufferSize(Profile profile) {
        String table = db.createTable(ID_AND_V);
        Sink sink = buffered(profile, table, "batchSize=0&flushIntervalMs=0");

        assertCompletesAt(profile.bufferSize(), sink, table);
    }

    @Test
    void oracleWithNoKeyWaitsForItsBufferSize() {
        String table = db.createTable("id INT, v VARCHAR(10)");
        Sink sink =
                open(uri("oracle", connection(db.url()), "tableName=" + table, "delivery=buffered&flushIntervalMs=0"));

        assertCompletesAt(500, sink, table);
    }

    /** The timers run side by side, so that the test takes as long as the longest. */
    @Test
    void flushIntervalMs() {
        Map<Profile, String> tables = new LinkedHashMap<>();
        List<Sink> sinks = new ArrayList<>();
        for (Profile profile : PROFILES) {
            tables.put(profile, db.createTable(ID_AND_V));
            sinks.add(buffered(profile, tables.get(profile), ""));
        }
        Map<Profile, Long> millisUntilStored = new HashMap<>();

        long sent = System.nanoTime();
        sinks.forEach(sink -> sink.send(numbered(1, 1)));
        eventually().during(Duration.ofMillis(500)).until(() -> {
            tables.forEach((profile, table) -> {
                if (db.count(table) == 1) {
                    millisUntilStored.putIfAbsent(profile, (System.nanoTime() - sent) / 1_000_000);
                }
            });
            return PROFILES.stream().allMatch(p -> p.flushIntervalMs() == 0 || millisUntilStored.containsKey(p));
        });

        assertThat(PROFILES).allSatisfy(profile -> {
            long interval = profile.flushIntervalMs();
            if (interval == 0) {
                assertThat(millisUntilStored).doesNotContainKey(profile);
            } else {
                assertThat(millisUntilStored.get(profile)).isBetween(interval, interval + 2000);
            }
        });
    }

    /** The senders run side by side, so that the test sits out the longest back-off only once. */
    @Test
    void maxRetryTimes() throws Exception {
        List<Callable<Void>> checks = new ArrayList<>();
        for (Profile profile : PROFILES) {
            checks.add(afterDeadlocks(profile, profile.maxRetryTimes(), 1));
            checks.add(afterDeadlocks(profile, profile.maxRetryTimes() + 1, 0));
        }

        ExecutorService senders = Executors.newCachedThreadPool();
        try {
            assertThat(senders.invokeAll(checks))
                    .allSatisfy(check -> assertThat(check).succeedsWithin(Duration.ZERO));
        } finally {
            senders.shutdown();
        }
    }

    private Callable<Void> afterDeadlocks(Profile profile, int deadlocks, int stored) {
        String table = db.createTable(ID_AND_V);
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = open(uri(profile.dialect(), bind(pool), "tableName=" + table, profile.option()));
        pool.deadlockNext(deadlocks);
        return () -> {
            Exception failure = sink.failureOf(numbered(1, 1));
            assertThat(db.count(table))
                    .as("rows of %s after %d deadlocks", profile, deadlocks)
                    .isEqualTo(stored);
            assertThat(failure == null).as("acknowledged").isEqualTo(stored == 1);
            return null;
        };
    }

    private Sink buffered(Profile profile, String table, String options) {
        return open(uri(
                profile.dialect(),
                connection(db.url()),
                "tableName=" + table,
                "delivery=buffered",
                profile.option(),
                options));
    }

    private void assertCompletesAt(int size, Sink sink, String table) {
        int last = size == 0 ? PLENTY : size;
        sink.send(numbered(1, last - 1));
        assertCountStays(table, 0);

        sink.send(numbered(last, last));
        if (size == 0) {
            assertCountStays(table, 0);
        } else {
            awaitCount(table, size);
        }
    }
}
