package io.rdssink.batch;

import io.rdssink.table.Action;
import io.rdssink.table.Keys;
import io.rdssink.table.Row;
import io.rdssink.table.Target;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive steps for a table with a second unique index, in which no two keys carry one value of that index. If no other
 * key's stored row holds one of those values either, their order cannot matter, and they are folded like any others.
 *
 * @param writes all of the rows that carry such values, some under the same key
 * @param indexes the columns of each other unique index
 */
public record IndependentRun(Step writes, List<BitSet> indexes) {
    private static final int LONGEST_SEARCH = 64;

    /** Just past the steps that might form a run with the one at this place. */
    public static int end(List<Step> steps, int start) {
        int end = start + 1;
        while (end < steps.size()
                && mayJoin(steps.get(start))
                && mayJoin(steps.get(end))
                && steps.get(end).target().equals(steps.get(start).target())) {
            end++;
        }
        return end;
    }

    private static boolean mayJoin(Step step) {
        return step.action().isKeyed()
                && step.verdict() == Step.Verdict.NOT_ASKED
                && !step.isMove()
                && step.target().constraints(step.present()) == Target.Constraints.UNIQUE;
    }

    /** Null unless the rows themselves show that they are such a run. */
    public static @Nullable IndependentRun of(List<Step> steps) {
        Target target = steps.get(0).target();
        if (!mayJoin(steps.get(0))
                || !target.hasPlainKey()
                || target.hasNullableKey()
                || !target.isReferredToOnlyByKey()) {
            return null;
        }
        BitSet carried = new BitSet();
        steps.forEach(step -> carried.or(step.present()));
        List<BitSet> indexes = target.otherIndexes(carried);
        BitSet unique = new BitSet();
        indexes.forEach(unique::or);
        Arrays.stream(target.key()).forEach(unique::set);
        List<Row> writes = new ArrayList<>();
        for (Step step : steps) {
            boolean touches = step.action().inserts()
                    || (step.action().updates()
                            && unique.stream().anyMatch(i -> step.present().get(i) && !target.isKey(i)));
            // Folding a mixed history could change which generated id a row gets.
            boolean renumbers = target.numbersRows()
                    && !(step.action() == steps.get(0).action()
                            && step.present().equals(carried));
            if (renumbers || (touches && !unique.stream().allMatch(step.present()::get))) {
                return null;
            }
            writes.addAll(touches ? step.rows() : List.of());
        }
        // An update leaves the stored value of an insert-only column, which the rows do not tell.
        return !unique.intersects(target.insertOnly())
                        && unique.stream().allMatch(i -> Keys.areComparable(target.column(i), target.column(i)))
                        && indexes.stream()
                                .allMatch(index -> !index.isEmpty()
                                        && areApart(writes, index.stream().toArray()))
                ? new IndependentRun(new Step(target, Action.UPSERT, unique, writes), indexes)
                : null;
    }

    private static boolean areApart(List<Row> rows, int[] index) {
        LongIntMap latest = new LongIntMap();
        int[] lookalikeBefore = new int[rows.size()];
        for (int i = 0; i < rows.size(); i++) {
            Row row = rows.get(i);
            for (int column : index) {
                // Some indexes take two nulls for equal.
                if (row.value(column) == null) {
                    return false;
                }
            }
            long outline = Keys.outline(row, index);
            int other = latest.get(outline);
            lookalikeBefore[i] = other;
            for (int looked = 0;
                    other != LongIntMap.NONE
                            && !(Keys.same(rows.get(other), row) && Keys.same(rows.get(other), row, index));
                    other = lookalikeBefore[other]) {
                if (++looked > LONGEST_SEARCH
                        || (!Keys.same(rows.get(other), row) && Keys.mayMatch(rows.get(other), row, index))) {
                    return false;
                }
            }
            if (other == LongIntMap.NONE) {
                latest.put(outline, i);
            }
        }
        return true;
    }

    /** For a run that is shown to be independent. */
    public static List<Step> refold(List<Step> steps) {
        return fold(steps.stream().flatMap(step -> step.rows().stream()).toList());
    }

    /** For some of the rows of such a run. */
    public static List<Step> fold(List<Row> rows) {
        if (rows.isEmpty()) {
            return List.of();
        }
        KeyedFold fold = new KeyedFold(rows.get(0).target());
        rows.forEach(fold::put);
        return fold.steps().stream()
                .map(step -> step.judged(Step.Verdict.INDEPENDENT))
                .toList();
    }
}
