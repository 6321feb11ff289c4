package io.rdssink.write;

import io.rdssink.batch.Batch;
import io.rdssink.batch.RetryPolicy;
import io.rdssink.batch.Step;
import io.rdssink.format.Failure;
import io.rdssink.format.Printable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that takes batches from the accumulator, one after another. With several writers it shares each batch out
 * among them and waits for all, so a key's changes never overtake each other.
 */
final class Writer implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(Writer.class);
    private static final int LONE_BATCHES_BEFORE_HINT = 20;
    private static final int LEAST_ROWS_TO_SHARE = 8_000;

    private final Sink sink;
    private final SinkSettings settings;
    private final Committer committer;
    private final Replay replay;
    private final Thread thread;
    private final ExecutorService helpers;
    private volatile boolean closing;
    private int loneBatches;

    Writer(Sink sink) {
        this.sink = sink;
        this.settings = sink.settings();
        this.committer = new Committer(sink);
        this.replay = new Replay(
                committer, sink.database(), sink.limit, new Screen(sink.database(), settings.deadLetters() != null));
        ThreadFactory threads = task -> {
            Thread made = new Thread(task, "rdssink-" + Printable.line(settings.tableName()));
            made.setDaemon(true);
            return made;
        };
        this.thread = threads.newThread(this);
        this.helpers =
                Executors.newFixedThreadPool(Math.max(1, settings.parallelism().most() - 1), threads);
    }

    void start() {
        thread.start();
    }

    /** Writes what is left, for at most so long. */
    void stop(Duration limit) throws InterruptedException {
        closing = true;
        sink.accumulator().close();
        thread.join(limit.toMillis());
        thread.interrupt();
        helpers.shutdownNow();
    }

    @Override
    public void run() {
        try {
            while (true) {
                boolean last = closing;
                Batch batch = sink.accumulator().take(TimeUnit.SECONDS.toNanos(1));
                sink.tables().age();
                if (batch != null) {
                    sink.status().writing(() -> sink.blame.during(batch.entries(), () -> write(batch)));
                } else if (last) {
                    return;
                } else if (!closing) {
                    committer.probe();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void write(Batch batch) {
        try {
            hint(batch);

            List<BatchPartitioner.Part> parts = partsOf(batch);
            CompletableFuture<?> others = CompletableFuture.allOf(parts.stream()
                    .skip(1)
                    .map(part -> CompletableFuture.runAsync(() -> replay.store(part.entries(), part.folded()), helpers))
                    .toArray(CompletableFuture<?>[]::new));
            try {
                replay.store(parts.get(0).entries(), parts.get(0).folded());
            } finally {
                others.join();
            }
        } catch (RuntimeException | Error e) {
            // The thread must live on, and no source may wait for ever.
            LOG.error("The writer for {} failed unexpectedly", sink, e);
            Failure failure =
                    Failure.unavailable("The writer failed with " + e.getClass().getName() + "; see the log");
            batch.entries().stream()
                    .filter(entry -> !entry.isStored())
                    .forEach(entry -> entry.tracker().abandon(failure));
        } finally {
            sink.accumulator().release(batch);
        }
    }

    private List<BatchPartitioner.Part> partsOf(Batch batch) {
        int writers = writersFor(batch);
        List<Step> steps = batch.steps();
        Step.Verdict verdict = writers > 1 && sink.database().dialect().sharesUniqueIndexes()
                ? sink.independence.verdict(steps)
                : Step.Verdict.NOT_ASKED;
        return new BatchPartitioner(writers, !settings.parallelism().given()).of(batch.entries(), steps, verdict);
    }

    private void hint(Batch batch) {
        if (loneBatches < LONE_BATCHES_BEFORE_HINT) {
            loneBatches = batch.entries().size() == 1
                            && batch.entries().get(0).tracker().retryPolicy() == RetryPolicy.MAX_RETRIES
                    ? loneBatches + 1
                    : 0;
            if (loneBatches == LONE_BATCHES_BEFORE_HINT) {
                LOG.info(
                        "Batches for {} stay at one row, because the sender waits for each commit. If it cannot replay anyway,"
                                + " delivery=buffered lets it fill batches.",
                        sink);
            }
        }
    }

    /**
     * Unless told, it uses a second writer only for a large batch that folds little, where the database is what is behind. Deletes
     * stay with one writer, since on MySQL they lock the gaps that the other would insert into.
     */
    private int writersFor(Batch batch) {
        if (settings.parallelism().given()) {
            return settings.parallelism().most();
        }
        boolean worthIt = batch.rows() >= LEAST_ROWS_TO_SHARE
                && batch.rows() * 2 > batch.entries().size()
                && batch.isPlain();
        return worthIt ? settings.parallelism().most() : 1;
    }
}
