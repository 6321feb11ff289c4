package io.rdssink.contract;

import static io.rdssink.contract.Change.delete;
import static io.rdssink.contract.Change.upsert;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When a batch completes, and what holds a source back. */
class BatchingTest extends OnEveryEngine {
    private static final String NO_TIMER = "delivery=buffered&flushIntervalMs=0&";
    private static final String NO_SIZES = "delivery=buffered&batchSize=0&bufferSize=0&";

    @Test
    void aBatchCompletesOnBatchSizeRowsAfterFoldingAndNotBefore() {
        String table = db.createTable(ID_AND_V);
        Sink sink = sink(table, NO_TIMER + "bufferSize=0&batchSize=5");

        sink.send(numbered(1, 4).toArray()).send(numbered(1, 4).toArray());
        assertCountStays(table, 0);

        sink.send(numbered(5, 9).toArray());
        assertCountStays(table, 5);

        sink.send(numbered(10, 10));
        awaitCount(table, 10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"bufferSize=5", "sink.buffer-flush.max-rows=5"})
    void aBatchCompletesOnBufferSizeRecordsAndNotBefore(String option) {
        String table = db.createTable(ID_AND_V);
        Sink sink = sink(table, NO_TIMER + "batchSize=0&" + option);

        sink.send(numbered(1, 4).toArray());
        assertCountStays(table, 0);

        sink.send(numbered(5, 6).toArray());
        assertCountStays(table, 5);
    }

    @Test
    void bufferSizeCountsRepeatsOfAKeyExceptForOracle() {
        String table = db.createTable(ID_AND_V);
        Sink sink = sink(table, NO_TIMER + "batchSize=0&bufferSize=3");

        sink.send(row("id", 1, "v", "a"), row("id", 1, "v", "b"), row("id", 1, "v", "c"));

        assertCountStays(table, speaks("oracle") ? 0 : 1);
    }

    @Test
    void withNoKeyBatchSizeCountsRecordsExceptForOracle() {
        String table = db.createTable("id INT, v VARCHAR(10)");
        Sink sink = sink(table, NO_TIMER + "batchSize=3&bufferSize=0");

        sink.send(numbered(1, 4).toArray());

        assertCountStays(table, speaks("oracle") ? 0 : 3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"flushIntervalMs=400", "sink.buffer-flush.interval=400ms"})
    void aBatchCompletesWhenItIsFlushIntervalOldAndNotBefore(String option) {
        String table = db.createTable(ID_AND_V);
        Sink sink = sink(table, NO_SIZES + option);

        for (int id = 1; id <= 2; id++) {
            long sent = System.nanoTime();
            sink.send(numbered(id, id));
            awaitCount(table, id);

            assertThat(Duration.ofNanos(System.nanoTime() - sent)).isGreaterThanOrEqualTo(Duration.ofMillis(400));
        }
    }

    @Test
    void aSteadyTrickleDoesNotPutOffTheTimer() {
        String table = db.createTable(ID_AND_V);
        Sink sink = sink(table, NO_SIZES + "flushIntervalMs=300");

        eventually().untilAsserted(() -> {
            sink.send(numbered(1, 1));
            assertThat(rowsOf(table)).containsExactly("1,v1");
        });
    }

    @Test
    void aWaitingSenderDoesNotSitOutTheTimer() {
        String table = db.createTable(ID_AND_V);

        sink(table, "batchSize=1000&bufferSize=1000&flushIntervalMs=3600000").send(numbered(1, 1));

        assertThat(rowsOf(table)).containsExactly("1,v1");
    }

    @Test
    void stoppingARouteFlushesAndTheRouteCanStartAgain() throws Exception {
        String table = db.createTable(ID_AND_V);
        Sink sink = sink(table, ONE_BATCH).send(numbered(1, 3));
        assertCountStays(table, 0);

        sink.stop();
        assertThat(db.count(table)).isEqualTo(3);

        sink.start();
        sink.send(numbered(4, 5)).stop();
        assertThat(db.count(table)).isEqualTo(5);
    }

    @Test
    void stoppingCamelFlushesWhatATemplateSent() {
        String table = db.createTable(ID_AND_V);
        template.sendBody(db.uri(table, ONE_BATCH), numbered(1, 3));

        context.stop();

        assertThat(db.count(table)).isEqualTo(3);
    }

    @Test
    void aBatchIsOneTransactionOffTheSendersThread() {
        String table = db.createTable(ID_AND_V);
        insert(table, "1, 'a'", "2, 'b'");
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = sink(pool, table, NO_TIMER + "batchSize=0&bufferSize=3&parallelism=1");
        pool.reset();

        sink.apply(delete("id", 1), upsert("id", 2, "v", "c"), upsert("id", 3));

        eventually().untilAsserted(() -> assertThat(rowsOf(table)).containsExactly("2,c", "3,NULL"));
        assertThat(pool.commits).hasValue(1);
        assertThat(pool.committers).doesNotContain(Thread.currentThread());
    }

    @Test
    void sendersWaitForTheCommitAndShareABatchBehindABusyWriter() throws Exception {
        String table = db.createTable(ID_AND_V);
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = sink(pool, table, "parallelism=1");
        pool.reset();
        pool.holdCommits();

        List<Thread> senders = numbered(1, 20).stream()
                .map(row -> new Thread(() -> sink.send(row)))
                .toList();
        try {
            senders.forEach(Thread::start);
            eventually()
                    .during(Duration.ofMillis(200))
                    .until(() -> pool.commits.get() > 0 && senders.stream().allMatch(BatchingTest::isWaiting));
        } finally {
            pool.releaseCommits();
        }
        for (Thread sender : senders) {
            sender.join();
        }

        assertThat(db.count(table)).isEqualTo(20);
        assertThat(pool.commits).hasValueLessThanOrEqualTo(3);
    }

    @Test
    void aFullBufferCompletesTheBatchAndHoldsTheSourceBack() throws Exception {
        String table = db.createTable("id INT PRIMARY KEY, v VARCHAR(1000)");
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = sink(pool, table, ONE_BATCH + "&maxBufferBytes=65536");
        pool.reset();
        pool.holdCommits();

        AtomicInteger sent = new AtomicInteger();
        Thread source = new Thread(() -> {
            while (sent.get() < 400) {
                sink.send(row("id", sent.get(), "v", "x".repeat(1000)));
                sent.incrementAndGet();
            }
        });
        try {
            source.start();
            eventually().during(Duration.ofMillis(200)).until(() -> pool.commits.get() > 0 && isWaiting(source));
            assertThat(sent).as("rows of 1 kB taken into 64 kB").hasValueBetween(1, 130);
        } finally {
            pool.releaseCommits();
        }
        source.join();
        sink.stop();

        assertThat(db.count(table)).isEqualTo(400);
    }

    @Test
    void aMessageLargerThanTheBufferIsStored() {
        String table = db.createTable(ID_AND_V);

        sink(table, "maxBufferBytes=65536").send(numbered(1, 3000));

        assertThat(db.count(table)).isEqualTo(3000);
    }

    @ParameterizedTest
    @CsvSource({"parallelism=1, 1", "parallelism=3, 3", "sink.parallelism=3, 3"})
    void parallelismSetsTheNumberOfWritersAndAKeyKeepsItsOrder(String option, int writers) {
        String table = db.createTable("id INT PRIMARY KEY, n INT");
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = sink(pool, table, NO_TIMER + "batchSize=0&bufferSize=70&" + option);
        pool.reset();

        for (int n = 0; n < 1000; n++) {
            sink.send(row("id", n % 100, "n", n / 100));
        }
        sink.stop();

        assertThat(db.rows("SELECT n, COUNT(*) FROM " + table + " GROUP BY n")).containsExactly("9,100");
        assertThat(pool.committers).hasSize(writers);
    }

    private static boolean isWaiting(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
    }
}
