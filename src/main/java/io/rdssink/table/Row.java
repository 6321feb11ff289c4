package io.rdssink.table;

import java.time.OffsetDateTime;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A typed change to one row. Nothing alters it once it is made.
 *
 * @param values by column, in the table's order
 * @param present the columns that the change carries; the others are left alone
 */
@SuppressWarnings("ArrayRecordComponent")
public record Row(Target target, Action action, @Nullable Object[] values, BitSet present) {

    /** Whether an insert of this row alone would have every column that the table insists on. */
    public boolean isInsertable() {
        for (int column : target.required()) {
            if (!present.get(column)) {
                return false;
            }
        }
        return true;
    }

    /** Whether it applies only to a stored row that is not newer. */
    public boolean isVersioned() {
        return target.version() >= 0 && present.get(target.version());
    }

    /** For two versioned rows of one table. */
    @SuppressWarnings("unchecked")
    public boolean isOlderThan(Row other) {
        Object own = Objects.requireNonNull(values[target.version()]);
        Object others = Objects.requireNonNull(other.values[target.version()]);
        if (own instanceof OffsetDateTime time) {
            return time.isBefore((OffsetDateTime) others);
        } else if (own.getClass() != others.getClass()) {
            return ((Number) own).doubleValue() < ((Number) others).doubleValue();
        }
        return ((Comparable<Object>) own).compareTo(others) < 0;
    }
}
