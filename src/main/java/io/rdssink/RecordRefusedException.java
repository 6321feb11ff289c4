package io.rdssink;

import org.jspecify.annotations.Nullable;

/** One record cannot be stored as it was sent. Sending it again will not help until it or the table changes. */
public final class RecordRefusedException extends RdsSinkException {
    private static final long serialVersionUID = 1L;

    private final String origin;
    private final @Nullable String column;
    private final String reason;

    RecordRefusedException(String message, String origin, @Nullable String column, String reason) {
        super(message);
        this.origin = origin;
        this.column = column;
        this.reason = reason;
    }

    /** Where the record came from, such as a file and a line. */
    public String getOrigin() {
        return origin;
    }

    /** The column or field at fault, or null if it is the record as a whole. */
    public @Nullable String getColumn() {
        return column;
    }

    public String getReason() {
        return reason;
    }
}
