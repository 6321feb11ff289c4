package io.rdssink.write;

import io.rdssink.batch.Batch;
import io.rdssink.batch.BatchEntry;
import io.rdssink.batch.CommitTracker;
import io.rdssink.batch.IndependentRun;
import io.rdssink.batch.RetryPolicy;
import io.rdssink.batch.Step;
import io.rdssink.connection.Database;
import io.rdssink.connection.Lease;
import io.rdssink.dialect.Errors;
import io.rdssink.dialect.Errors.Fault;
import io.rdssink.format.Failure;
import io.rdssink.table.Action;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One transaction, tried until it commits, the database blames a record, or each of its sources has given
 * up. Offsets and dead letters go out inside it, so that neither can fall behind the rows.
 */
final class Committer {
    private static final long FIRST_BACK_OFF_MS = 50;
    private static final long LONGEST_BACK_OFF_MS = 5_000;

    private final Sink sink;
    private final Database database;
    private final Status status;
    private volatile @Nullable List<Step> lastFailed;

    Committer(Sink sink) {
        this.sink = sink;
        this.database = sink.database();
        this.status = sink.status();
    }

    /**
     * Returns null when all are settled or given up. Otherwise it returns the database's error: one of the records is
     * at fault, they are to be halved to find out, or they timed out and no longer fit the limit.
     */
    @Nullable
    SQLException commit(List<BatchEntry> entries, @Nullable List<Step> folded) {
        return retrying(entries, (lease, live) -> {
            long start = System.nanoTime();
            database.dialect().begin(lease.session());
            Offsets.Move move = sink.offsets.move(lease.session(), live);
            if (move == null) {
                return false;
            }
            List<Step> steps = folded != null && live.size() == entries.size() ? folded : Batch.fold(live);
            if (!write(lease, steps)) {
                return false;
            }
            database.dialect().beforeCommit(lease.session());
            if (!DeadLetterSender.send(sink, live) || !areStillWanted(live)) {
                return false;
            }
            move.inDoubt();
            try {
                lease.commit();
            } catch (SQLException e) {
                boolean unknown = database.classify(e) == Fault.PASSING;
                live.forEach(entry -> entry.inDoubt |= unknown);
                throw e;
            }
            sink.limit.committed(live, System.nanoTime() - start);
            move.committed();
            sink.blame.committed(steps);
            status.committed(new Status.Tally().add(live, steps), System.nanoTime() - start);
            CommitTracker.settleAll(live);
            return true;
        });
    }

    /** A partition may have been taken away while the statements ran, and a consumer that was frozen does not know yet. */
    private static boolean areStillWanted(List<BatchEntry> entries) {
        CommitTracker.of(entries).forEach(CommitTracker::confirmOwner);
        return entries.stream().allMatch(entry -> entry.tracker().wants(entry));
    }

    /** Writes the entries, and rolls back. */
    @Nullable
    SQLException rehearse(List<BatchEntry> entries) {
        return retrying(entries, (lease, live) -> write(lease, Batch.fold(entries)));
    }

    /** Returns false if the transaction must start again. */
    private boolean write(Lease lease, List<Step> steps) throws SQLException {
        for (int start = 0, end; start < steps.size(); start = end) {
            end = IndependentRun.end(steps, start);
            Step failing = steps.get(start);
            try {
                List<Step> run = sink.independence.folded(lease.session(), steps.subList(start, end));
                if (run == null) {
                    return false;
                }
                for (Step step : sink.limit.cut(run)) {
                    failing = step;
                    database.dialect().write(lease.session(), step);
                }
            } catch (SQLException e) {
                lastFailed = failing.action() == Action.TRUNCATE
                        ? null
                        : List.of(failing.with(List.of(failing.rows().get(0))));
                throw e;
            }
        }
        return true;
    }

    private interface Attempt {
        /** Returns false to roll back and start again at once, with the entries that are then still wanted. */
        boolean run(Lease lease, List<BatchEntry> live) throws SQLException;
    }

    private @Nullable SQLException retrying(List<BatchEntry> entries, Attempt attempt) {
        int retries = 0;
        for (List<BatchEntry> live = wanted(entries); !live.isEmpty(); live = wanted(entries)) {
            List<BatchEntry> waiting = live;
            SQLException error;
            boolean timedOut = false;
            try (Lease lease = database.lease(problem -> keepWaiting(waiting, problem))) {
                try {
                    if (attempt.run(lease, live)) {
                        return null;
                    }
                    continue;
                } catch (SQLException e) {
                    Fault fault = database.classify(e);
                    if (fault == Fault.RECORD || (fault == Fault.UNKNOWN && sink.blame.narrows(lease, live))) {
                        return e;
                    }
                    timedOut = Errors.isTimeOut(e);
                    // After a failover the old server may still answer, read-only.
                    lease.discard();
                    throw e;
                }
            } catch (SQLException e) {
                error = e;
            }
            if (timedOut) {
                retries = sink.limit.timedOut(live);
                down(error);
            }
            if (failed(live, error, retries++)) {
                backOff(retries);
            }
            // A stored offset tells what became of a commit only if the same entries ask.
            if (timedOut
                    && sink.limit.fit(live) < live.size()
                    && live.stream()
                            .noneMatch(entry -> entry.inDoubt && entry.tracker().storedOffset() != null)) {
                return error;
            }
        }
        return null;
    }

    /** The entries still to write. Without dead letters, a refused record stops its source here. */
    private List<BatchEntry> wanted(List<BatchEntry> entries) {
        for (int i = 0; sink.settings().deadLetters() == null && i < entries.size(); i++) {
            BatchEntry entry = entries.get(i);
            if (entry.refusal() != null) {
                entry.tracker().fail(entry, Failure.refused(entry.origin, entry.refusal()));
            }
        }
        return entries.stream()
                .filter(entry -> !entry.isStored() && entry.tracker().wants(entry))
                .toList();
    }

    private boolean keepWaiting(List<BatchEntry> entries, SQLException problem) {
        giveUp(entries, RetryPolicy.FAIL_FAST, down(problem));
        return !sink.grace.isOverdue() && !wanted(entries).isEmpty();
    }

    /** Returns whether anyone still waits. */
    private boolean failed(List<BatchEntry> entries, SQLException error, int retries) {
        boolean passing = database.classify(error) == Fault.PASSING;
        boolean spent = retries >= sink.settings().maxRetryTimes();
        boolean stopped = sink.grace.isOverdue();
        if (!passing) {
            sink.tables().distrust();
        }
        // A deadlock or two is no outage.
        if (!passing || spent || stopped || retries >= 3) {
            RetryPolicy whenSpent = passing ? RetryPolicy.MAX_RETRIES : RetryPolicy.OUTLAST_OUTAGES;
            giveUp(entries, stopped ? RetryPolicy.FOREVER : spent ? whenSpent : RetryPolicy.FAIL_FAST, down(error));
        }
        return !wanted(entries).isEmpty();
    }

    private Failure down(SQLException error) {
        Failure failure = Failure.unavailable("Cannot write to " + sink + ": "
                + (Errors.isTimeOut(error) ? "it timed out (socketTimeout): " : "") + database.describe(error));
        status.down(failure.getMessage());
        return failure;
    }

    private static void giveUp(List<BatchEntry> entries, RetryPolicy upTo, Failure failure) {
        CommitTracker.of(entries).stream()
                .filter(tracker -> tracker.retryPolicy().compareTo(upTo) <= 0)
                .forEach(tracker -> tracker.abandon(failure));
    }

    private void backOff(int retries) {
        status.add(Status.Counter.RETRIES, 1);
        long longest = Math.min(LONGEST_BACK_OFF_MS, FIRST_BACK_OFF_MS << Math.min(retries, 10));
        sink.grace.pause(ThreadLocalRandom.current().nextLong(longest / 2, longest + 1));
    }

    /** With nothing to write, finds out whether an outage is over: it repeats the statement that failed, for no rows' sake. */
    void probe() {
        if (status.outage() == null) {
            return;
        }
        try (Lease lease = database.lease(problem -> false)) {
            List<Step> steps = lastFailed;
            try {
                if (steps != null
                        && database.isCurrent(lease.session(), steps.get(0).target())) {
                    database.dialect().write(lease.session(), steps.get(0));
                }
            } catch (SQLException e) {
                if (database.classify(e) != Fault.RECORD) {
                    lease.discard();
                    throw e;
                }
            }
            lastFailed = null;
            status.up();
        } catch (SQLException e) {
            down(e);
        }
    }
}
