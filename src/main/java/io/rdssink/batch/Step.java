package io.rdssink.batch;

import io.rdssink.table.Action;
import io.rdssink.table.Column;
import io.rdssink.table.Row;
import io.rdssink.table.Table;
import io.rdssink.table.Target;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Rows that one statement shape applies: the same action on the same columns, and no key twice.
 *
 * @param present the columns that every row carries
 */
public record Step(Target target, Action action, BitSet present, List<Row> rows, Verdict verdict) {

    /** What the table has said on whether one of the rows meets another key's value in a unique index. */
    public enum Verdict {
        NOT_ASKED,
        INDEPENDENT,
        MAY_MEET
    }

    public Step(Target target, Action action, BitSet present, List<Row> rows) {
        this(target, action, present, rows, Verdict.NOT_ASKED);
    }

    public boolean independent() {
        return verdict == Verdict.INDEPENDENT;
    }

    public Step judged(Verdict found) {
        return new Step(target, action, present, rows, found);
    }

    /** Whether a statement that judges the rows all at once could let through what one by one would be refused. */
    public boolean isOrdered() {
        Target.Constraints constraints = target.constraints(present);
        return constraints == Target.Constraints.ANY
                || (constraints == Target.Constraints.UNIQUE
                        && !independent()
                        && action != Action.DELETE
                        && action != Action.APPEND);
    }

    /** Whether an insert-or-update is exact if it fires on the key's index alone, takes the rows in order, and compares versions. */
    public boolean suitsUpsertByKey() {
        return mayTryUpsertByKey()
                && (target.constraints() == Target.Constraints.NONE
                        || (action == Action.UPSERT
                                && !isVersioned()
                                && !present.intersects(target.insertOnly())
                                && IntStream.range(0, target.table().columns().size())
                                        .allMatch(i -> present.get(i)
                                                || target.column(i).fill() == Column.Fill.COMPUTED)));
    }

    /** Whether that is right if it passes. It may be refused for a row that it would not have stored. */
    public boolean mayTryUpsertByKey() {
        return action.inserts()
                && !target.numbersRows()
                && nullsInKey().isEmpty()
                && rows.get(0).isInsertable()
                && target.constraints() != Target.Constraints.ANY
                && ((target.keyIsOnlyIndex() && !isVersioned())
                        || (target.hasPlainKey()
                                && target.isReferredToOnlyByKey()
                                && !target.table().has(Table.Trait.UNREADABLE)));
    }

    /** Whether an update or a delete must leave a newer stored row alone. */
    public boolean isVersioned() {
        return target.version() >= 0 && present.get(target.version());
    }

    /** The columns that an insert writes. */
    public int[] columns() {
        return present.stream().toArray();
    }

    /** The columns that an update writes; none if the action never updates. */
    public int[] updated() {
        return present.stream()
                .filter(i -> action.updates() && target.isUpdated(i))
                .toArray();
    }

    /** The same step for other rows. */
    public Step with(List<Row> others) {
        return new Step(target, action, present, others, verdict);
    }

    /** The identity columns that it leaves to the database. */
    public IntStream generated() {
        return IntStream.range(0, target.table().columns().size())
                .filter(i -> target.column(i).isIdentity() && !present.get(i));
    }

    /** The same in all of its rows. */
    public BitSet nullsInKey() {
        return target.hasNullableKey() ? rows.get(0).nullsInKey() : new BitSet();
    }

    /** Whether its one row changes its key. */
    public boolean isMove() {
        return rows.get(0).from() != null;
    }

    boolean takes(Row row) {
        return row.action() == action
                && row.present().equals(present)
                && row.from() == null
                && !isMove()
                && row.check() == rows.get(0).check()
                && row.check() != Row.Check.WITH_THOSE_BEFORE
                && (!target.hasNullableKey()
                        || !action.isKeyed()
                        || row.nullsInKey().equals(nullsInKey()));
    }

    public static Step startingWith(Row row) {
        return new Step(row.target(), row.action(), row.present(), new ArrayList<>(List.of(row)));
    }
}
