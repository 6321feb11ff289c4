package io.rdssink.table;

import java.util.BitSet;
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
}
