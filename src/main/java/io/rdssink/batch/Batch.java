package io.rdssink.batch;

import io.rdssink.table.Action;
import io.rdssink.table.Row;
import io.rdssink.table.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The records of one transaction, and their rows, folded by key as they arrive. Once {@link Completion} says so, a
 * writer takes its {@link #steps}. Not safe for use by several threads.
 */
public final class Batch implements OpenBatch {
    final long openedAt = System.nanoTime();
    private final List<BatchEntry> entries = new ArrayList<>();
    private final List<Fold> folds = new ArrayList<>();
    private final Map<String, Fold> open = new HashMap<>();
    private @Nullable String firstLinked;
    private @Nullable Fold mixed;

    private long bytes;
    private int rows;
    private int appended;
    private boolean plain = true;

    public static List<Step> fold(List<BatchEntry> entries) {
        Batch batch = new Batch();
        entries.forEach(batch::add);
        return batch.steps();
    }

    @Override
    public boolean add(BatchEntry entry) {
        entries.add(entry);
        bytes += entry.bytes;
        for (int i = 0; i < entry.rows().size(); i++) {
            add(entry.rows().get(i));
        }
        return true;
    }

    public void add(Row row) {
        Target target = row.target();
        appended += row.action() == Action.APPEND ? 1 : 0;
        plain &= row.action() == Action.APPEND
                || (row.action() == Action.UPSERT
                        && (target.keyIsOnlyIndex() || target.hasPlainKey())
                        && row.from() == null);
        String table = target.table().sql();
        // Where tables refer to each other, a row may not simply move ahead of another table's rows.
        if (target.isLinked() && mixed == null && firstLinked != null && !firstLinked.equals(table)) {
            mixed = new LinkedFold();
        }
        firstLinked = firstLinked == null && target.isLinked() ? table : firstLinked;
        Fold own = open.get(table);
        Fold fold = mixed != null && target.isLinked() ? mixed : own;
        int before = fold == null ? 0 : fold.size();
        if (fold == null || !fold.add(row)) {
            fold = Fold.startingWith(row);
            folds.add(fold);
            before = 0;
        }
        if (!fold.equals(own)) {
            open.put(table, fold);
        }
        rows += fold.size() - before;
    }

    /** In the order of their arrival, for a replay. */
    public List<BatchEntry> entries() {
        return entries;
    }

    long bytes() {
        return bytes;
    }

    /** Rows after folding. */
    public int rows() {
        return rows;
    }

    public int keyedRows() {
        return rows - appended;
    }

    /** Whether it only appends, or upserts by a unique index, so that it locks little but its own rows. */
    public boolean isPlain() {
        return plain;
    }

    /** What to write, in order. */
    public List<Step> steps() {
        return Stream.concat(folds.stream(), Stream.ofNullable(mixed))
                .flatMap(fold -> fold.steps().stream())
                .toList();
    }
}
