package io.rdssink.table;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** A table's unique indexes, as they bear on rows that are met by one key. */
final class UniqueIndexes {

    private final Table table;
    private final List<String> names;
    private final boolean includeKey;
    private final List<BitSet> others;

    UniqueIndexes(Table table, BitSet key) {
        this.table = table;
        this.names = table.columns().stream().map(Column::name).toList();
        List<BitSet> all = table.uniqueIndexes().stream().map(this::columnsOf).toList();
        this.includeKey = !key.isEmpty() && all.contains(key);
        this.others = all.stream()
                .filter(index -> !index.equals(key) || index.isEmpty())
                .toList();
    }

    /** Empty unless the index is on whole columns of every row. */
    private BitSet columnsOf(Index index) {
        BitSet columns = new BitSet();
        if (index.isPlain()) {
            index.columns().forEach(name -> columns.set(names.indexOf(name)));
        }
        return columns;
    }

    /** Whether one of them is on the key's columns. */
    boolean includeKey() {
        return includeKey;
    }

    boolean hasOthers() {
        return !others.isEmpty();
    }

    /** Whether {@link #others} has any. It is asked for each row. */
    boolean mayCollide(BitSet present) {
        for (int i = 0; i < others.size(); i++) {
            if (!isLeftToDatabase(others.get(i), present)) {
                return true;
            }
        }
        return false;
    }

    /** The columns of each index, apart from the key's, that a row with these could collide in. */
    List<BitSet> others(BitSet present) {
        return others.stream()
                .filter(index -> !isLeftToDatabase(index, present))
                .toList();
    }

    /** An identity that the database fills in collides with nothing. */
    private boolean isLeftToDatabase(BitSet index, BitSet present) {
        return index.stream().anyMatch(i -> table.columns().get(i).isIdentity() && !present.get(i));
    }

    /** Each that keeps rows in order, in words that follow "the table has". */
    List<String> reasonsForOrder() {
        List<String> reasons = new ArrayList<>();
        for (Index index : table.uniqueIndexes()) {
            if (others(new BitSet()).contains(columnsOf(index))) {
                reasons.add((index.isPlain()
                                ? "another unique index"
                                : !index.expressions().isEmpty()
                                        ? "an index with an expression"
                                        : index.kind() == Index.Kind.OTHER
                                                ? "an index that the sink does not understand"
                                                : "a partial index")
                        + " on " + index.sources());
            }
        }
        return reasons;
    }

    /** The columns that they depend on. */
    BitSet columns() {
        BitSet columns = new BitSet();
        for (Index index : table.uniqueIndexes()) {
            Expression filter = index.filter();
            Stream.concat(index.sources().stream(), filter == null ? Stream.empty() : filter.columns().stream())
                    .forEach(name -> columns.set(names.indexOf(name)));
        }
        return columns;
    }
}
