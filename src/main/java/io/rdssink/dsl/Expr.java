package io.rdssink.dsl;

import io.rdssink.format.Printable;
import io.rdssink.format.Refusal;
import io.rdssink.table.BooleanType;
import io.rdssink.table.ColumnType;
import org.jspecify.annotations.Nullable;

/**
 * A value that is worked out for each row.
 *
 * @param type null for the literal NULL
 * @param text how {@code check} shows it
 */
record Expr(@Nullable ColumnType type, String text, boolean constant, Evaluation evaluation) {
    static final Expr NULL = literal(null, "NULL", null);
    static final ColumnType BOOLEAN = new BooleanType("BOOLEAN");

    interface Evaluation {
        /** Gives null for NULL, and {@link SourceRow#ABSENT} for what a change event leaves out. */
        @Nullable
        Object of(SourceRow row);
    }

    static Expr literal(@Nullable ColumnType type, String text, @Nullable Object value) {
        return new Expr(type, text, true, row -> value);
    }

    static Expr test(Evaluation evaluation) {
        return new Expr(BOOLEAN, "a condition", false, evaluation);
    }

    @Nullable
    Object of(SourceRow row) {
        return evaluation.of(row);
    }

    /** For a condition, which cannot be decided on a value that is not there. */
    @Nullable
    Object known(SourceRow row) {
        Object value = of(row);
        if (SourceRow.ABSENT.equals(value)) {
            throw Refusal.of(
                    text,
                    "a condition needs " + Printable.quoted(text)
                            + ", which this change event leaves out; have the source send whole rows");
        }
        return value;
    }
}
