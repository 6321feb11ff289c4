package io.rdssink.write;

import io.rdssink.batch.BatchEntry;
import io.rdssink.batch.CommitTracker;
import io.rdssink.batch.IndependentRun;
import io.rdssink.batch.Step;
import io.rdssink.table.Action;
import io.rdssink.table.Keys;
import io.rdssink.table.Row;
import io.rdssink.table.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Divides a batch among writers, where the table cannot tell. */
final class BatchPartitioner {
    private static final int UNDIVIDED = -1;
    private static final int RANGE_BITS = 11;

    /** @param folded the entries' rows, if they need not be folded again */
    record Part(List<BatchEntry> entries, @Nullable List<Step> folded) {}

    private final int writers;
    private final int sharedBits;

    /** @param inRanges keeps neighbouring integer keys with one writer, so that writers seldom want the same page */
    BatchPartitioner(int writers, boolean inRanges) {
        this.writers = writers;
        this.sharedBits = inRanges ? RANGE_BITS : 0;
    }

    /**
     * One part, if order across keys can matter or a group belongs to two writers.
     *
     * @param verdict on all of the steps, which are yet to be folded if it lets them
     */
    List<Part> of(List<BatchEntry> entries, List<Step> steps, Step.Verdict verdict) {
        List<Step> judged = steps.stream().map(step -> step.judged(verdict)).toList();
        boolean proven = verdict == Step.Verdict.INDEPENDENT;
        List<Part> parts = divided(entries, judged, proven);
        return parts.size() > 1 ? parts : List.of(new Part(entries, proven ? IndependentRun.refold(judged) : judged));
    }

    private List<Part> divided(List<BatchEntry> entries, List<Step> steps, boolean proven) {
        if (writers == 1
                || BatchEntry.endOfGroup(entries, 0) == entries.size()
                || steps.isEmpty()
                || !steps.stream().allMatch(step -> isIndependent(step, steps.get(0)))) {
            return List.of();
        }
        Set<CommitTracker> sources = CommitTracker.of(entries);
        boolean appends = steps.get(0).action() == Action.APPEND;
        // A partition's offset moves with its rows, and one source's appends keep their order.
        boolean byTracker = appends || sources.stream().anyMatch(source -> source.storedOffset() != null);
        // Two files or posts may change one key.
        if (byTracker
                && ((!appends && sources.stream().anyMatch(source -> source.storedOffset() == null))
                        || (proven && shareAKey(entries)))) {
            return List.of();
        }
        List<List<BatchEntry>> parts =
                Stream.<List<BatchEntry>>generate(ArrayList::new).limit(writers).toList();
        Map<CommitTracker, Integer> trackers = new HashMap<>();
        sources.forEach(source -> trackers.put(source, trackers.size() % writers));
        for (int start = 0, end; start < entries.size(); start = end) {
            end = BatchEntry.endOfGroup(entries, start);
            int writer = byTracker
                    ? trackers.getOrDefault(entries.get(start).tracker(), UNDIVIDED)
                    : writerOf(entries, start, end);
            for (int i = start; i < end; i++) {
                if (writer == UNDIVIDED || entries.get(i).refusal() != null) {
                    return List.of();
                }
                parts.get(writer).add(entries.get(i));
            }
        }
        return IntStream.range(0, writers)
                .filter(writer -> !parts.get(writer).isEmpty())
                .mapToObj(writer -> new Part(
                        parts.get(writer),
                        proven
                                ? IndependentRun.fold(parts.get(writer).stream()
                                        .flatMap(entry -> entry.rows().stream())
                                        .toList())
                                : byTracker ? null : part(steps, writer)))
                .toList();
    }

    /** Whether two sources change one key. */
    private static boolean shareAKey(List<BatchEntry> entries) {
        Map<Long, CommitTracker> owners = new HashMap<>(2 * entries.size());
        for (BatchEntry entry : entries) {
            for (Row row : entry.rows()) {
                CommitTracker earlier = owners.put(Keys.outline(row), entry.tracker());
                if (earlier != null && !earlier.equals(entry.tracker())) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isIndependent(Step step, Step first) {
        Target target = step.target();
        boolean append = step.action() == Action.APPEND;
        return target.equals(first.target())
                && step.action() != Action.TRUNCATE
                && !step.isMove()
                && append == (first.action() == Action.APPEND)
                && !target.numbersRows()
                && (!append || target.key().length == 0)
                && (step.independent() || target.constraints(step.present()).compareTo(Target.Constraints.ROW) <= 0);
    }

    private List<Step> part(List<Step> steps, int writer) {
        List<Step> part = new ArrayList<>();
        for (Step step : steps) {
            List<Row> rows = new ArrayList<>();
            for (Row row : step.rows()) {
                if (writerOf(row) == writer) {
                    rows.add(row);
                }
            }
            if (!rows.isEmpty()) {
                part.add(step.with(rows));
            }
        }
        return part;
    }

    private int writerOf(List<BatchEntry> entries, int start, int end) {
        int writer = UNDIVIDED;
        for (int i = start; i < end; i++) {
            List<Row> rows = entries.get(i).rows();
            for (int j = 0; j < rows.size(); j++) {
                int own = writerOf(rows.get(j));
                if (writer != UNDIVIDED && own != writer) {
                    return UNDIVIDED;
                }
                writer = own;
            }
        }
        return Math.max(0, writer);
    }

    private int writerOf(Row row) {
        int hash = Long.hashCode(Keys.outline(row) >> (Keys.isExact(row) ? sharedBits : 0));
        return Math.floorMod((hash * 0x9E3779B9) >>> 16, writers);
    }
}
