package io.rdssink.write;

import io.rdssink.batch.Step;
import io.rdssink.table.Action;
import io.rdssink.table.Keys;
import io.rdssink.table.Row;
import io.rdssink.table.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Divides a batch among writers, where the table cannot tell. */
final class Shares {
    private static final int UNDIVIDED = -1;

    /** @param folded the parcels' rows, if they need not be folded again */
    record Share(List<Parcel> parcels, @Nullable List<Step> folded) {}

    private Shares() {}

    /** One share, if order across keys can matter or a parcel belongs to two writers. */
    static List<Share> of(List<Parcel> parcels, List<Step> steps, int writers) {
        List<Share> whole = List.of(new Share(parcels, steps));
        if (writers == 1
                || parcels.size() == 1
                || steps.isEmpty()
                || !steps.stream().allMatch(step -> isIndependent(step, steps.get(0)))) {
            return whole;
        }
        // A partition's offset moves with its rows, and one feed's appends keep their order.
        boolean byFeed = parcels.get(0).feed.cursor() != null || steps.get(0).action() == Action.APPEND;
        List<List<Parcel>> shares =
                Stream.<List<Parcel>>generate(ArrayList::new).limit(writers).toList();
        Map<Feed, Integer> feeds = new HashMap<>();
        for (Parcel parcel : parcels) {
            int writer = parcel.refused > 0
                    ? UNDIVIDED
                    : byFeed
                            ? feeds.computeIfAbsent(parcel.feed, feed -> feeds.size() % writers)
                            : writerOf(parcel, writers);
            if (writer == UNDIVIDED) {
                return whole;
            }
            shares.get(writer).add(parcel);
        }
        List<Share> divided = IntStream.range(0, writers)
                .filter(writer -> !shares.get(writer).isEmpty())
                .mapToObj(writer -> new Share(shares.get(writer), byFeed ? null : part(steps, writer, writers)))
                .toList();
        return divided.size() == 1 ? whole : divided;
    }

    private static boolean isIndependent(Step step, Step first) {
        Target target = step.target();
        boolean append = step.action() == Action.APPEND;
        return target.equals(first.target())
                && step.action() != Action.TRUNCATE
                && append == (first.action() == Action.APPEND)
                && !target.numbersRows()
                && (!append || target.key().length == 0)
                && target.judgement(step.present()).compareTo(Target.Judgement.ROW) <= 0;
    }

    private static List<Step> part(List<Step> steps, int writer, int writers) {
        List<Step> part = new ArrayList<>();
        for (Step step : steps) {
            List<Row> rows = new ArrayList<>();
            for (Row row : step.rows()) {
                if (writerOf(row, writers) == writer) {
                    rows.add(row);
                }
            }
            if (!rows.isEmpty()) {
                part.add(step.with(rows));
            }
        }
        return part;
    }

    private static int writerOf(Parcel parcel, int writers) {
        int writer = UNDIVIDED;
        for (int i = 0; i < parcel.entries.size(); i++) {
            List<Row> rows = parcel.entries.get(i).rows();
            for (int j = 0; j < rows.size(); j++) {
                int own = writerOf(rows.get(j), writers);
                if (writer != UNDIVIDED && own != writer) {
                    return UNDIVIDED;
                }
                writer = own;
            }
        }
        return Math.max(0, writer);
    }

    private static int writerOf(Row row, int writers) {
        int hash = Keys.outline(row).hashCode();
        return Math.floorMod((hash * 0x9E3779B9) >>> 16, writers);
    }
}
