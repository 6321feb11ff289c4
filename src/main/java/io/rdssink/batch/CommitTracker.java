package io.rdssink.batch;

import io.rdssink.format.Failure;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * How far the records of one file, post or Kafka partition are committed in one sink. Once one of them fails, those
 * behind it are not written.
 */
public final class CommitTracker {

    /** What became of the records that are settled. */
    public record Counts(long records, long skipped, long deadLetters) {
        public Counts plus(Counts other) {
            return new Counts(records + other.records, skipped + other.skipped, deadLetters + other.deadLetters);
        }
    }

    private final RetryPolicy retryPolicy;
    private final @Nullable StoredOffset storedOffset;
    private final BooleanSupplier owned;
    private final ArrayDeque<BatchEntry> open = new ArrayDeque<>();
    private final CompletableFuture<Counts> done = new CompletableFuture<>();
    private long added;
    private long records;
    private long skipped;
    private long deadLetters;
    private boolean ended;
    private volatile long repeatsBelow = Long.MIN_VALUE;
    private @Nullable StoredPrefix progress;
    private volatile long failedAt = Long.MAX_VALUE;
    private volatile @Nullable Failure failure;

    public CommitTracker(RetryPolicy retryPolicy) {
        this(retryPolicy, null, () -> true);
    }

    public CommitTracker(RetryPolicy retryPolicy, @Nullable StoredOffset storedOffset, BooleanSupplier owned) {
        this.owned = owned;
        this.retryPolicy = retryPolicy;
        this.storedOffset = storedOffset;
    }

    public RetryPolicy retryPolicy() {
        return retryPolicy;
    }

    /** Null unless the offsets table has a row for it. */
    public @Nullable StoredOffset storedOffset() {
        return storedOffset;
    }

    /** Says that records below this position may have been stored before a crash. */
    public void mayRepeatBelow(long position) {
        repeatsBelow = position;
    }

    public boolean mayRepeat(BatchEntry entry) {
        return entry.inDoubt || entry.offset < repeatsBelow;
    }

    /** Gives everything up if another consumer has the partition. It may ask Kafka. */
    public void confirmOwner() {
        if (!owned.getAsBoolean()) {
            abandon(Failure.unavailable("Kafka does not confirm that the partition is still this consumer's"));
        }
    }

    /** From now on, or anew after a rollback. */
    synchronized void trackProgress() {
        progress = StoredPrefix.NONE;
    }

    /** The records that are settled, if it tracks them. */
    synchronized StoredPrefix progress() {
        return Objects.requireNonNullElse(progress, StoredPrefix.NONE);
    }

    synchronized void add(BatchEntry entry) {
        entry.sequence = entry.joined ? added - 1 : added++;
        open.add(entry);
    }

    public boolean wants(BatchEntry entry) {
        return entry.sequence < failedAt;
    }

    /** The trackers of these entries, each once. */
    public static Set<CommitTracker> of(List<BatchEntry> entries) {
        Set<CommitTracker> trackers = new LinkedHashSet<>();
        for (int start = 0; start < entries.size(); start = endOfRun(entries, start)) {
            trackers.add(entries.get(start).tracker());
        }
        return trackers;
    }

    /** Settles each entry in its own tracker. */
    public static void settleAll(List<BatchEntry> entries) {
        for (int start = 0, end; start < entries.size(); start = end) {
            end = endOfRun(entries, start);
            entries.get(start).tracker().settle(entries.subList(start, end));
        }
    }

    private static int endOfRun(List<BatchEntry> entries, int start) {
        CommitTracker tracker = entries.get(start).tracker();
        int end = start + 1;
        while (end < entries.size() && tracker.equals(entries.get(end).tracker)) {
            end++;
        }
        return end;
    }

    /** Several writers may commit out of order; it moves only past what has no gap before it. */
    private synchronized void settle(List<BatchEntry> entries) {
        for (BatchEntry entry : entries) {
            entry.stored = true;
        }
        while (!open.isEmpty() && open.getFirst().stored) {
            count(open.removeFirst());
        }
        announce();
    }

    synchronized void count(BatchEntry entry) {
        StoredPrefix before = progress;
        if (before != null) {
            progress = before.plus(entry);
        }
        records++;
        deadLetters += entry.refusal() == null ? 0 : 1;
        skipped += entry.isSkipped() ? 1 : 0;
    }

    /** Gives up this entry's group and all behind it. */
    public synchronized void fail(BatchEntry entry, Failure why) {
        failFrom(entry.sequence, why);
    }

    /** Gives up everything that is not yet committed. */
    public synchronized void abandon(Failure why) {
        failFrom(0, why);
    }

    /** Lets what was already added be written, and then fails. */
    synchronized void failAtEnd(Failure why) {
        failFrom(added, why);
    }

    private void failFrom(long sequence, Failure why) {
        if (sequence < failedAt) {
            failure = why;
            failedAt = sequence;
        }
        announce();
    }

    /** Says that no more will be added. The result comes on a writer's thread, which must not be held up. */
    public synchronized CompletableFuture<Counts> end() {
        ended = true;
        announce();
        return done;
    }

    /** Returns whether it became quiet in time. */
    public synchronized boolean awaitQuiet(Duration limit) {
        long end = System.nanoTime() + limit.toNanos();
        try {
            while (!isQuiet() && System.nanoTime() - end < 0) {
                TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return isQuiet();
    }

    private void announce() {
        if (isQuiet()) {
            notifyAll();
        }
        if (ended && isQuiet()) {
            Failure why = failure;
            if (why == null) {
                done.complete(counts());
            } else {
                done.completeExceptionally(why);
            }
        }
    }

    /** Whether nothing more of it will be committed. */
    public synchronized boolean isQuiet() {
        return open.isEmpty() || !wants(open.getFirst());
    }

    /** The Kafka offset of its first record that is not committed. */
    public synchronized long firstOpenPosition() {
        return open.isEmpty() ? Long.MAX_VALUE : open.getFirst().offset;
    }

    /** The Kafka offsets of all its records that are not committed. */
    public synchronized List<Long> openPositions() {
        return open.stream().map(entry -> entry.offset).toList();
    }

    public synchronized Counts counts() {
        return new Counts(records, skipped, deadLetters);
    }

    public @Nullable Failure failure() {
        return failure;
    }
}
