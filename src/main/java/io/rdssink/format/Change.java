package io.rdssink.format;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One row's change, with its values as they were sent.
 *
 * @param before null unless it is an update event; then the row before it, or no fields if the event lacks that
 */
public record Change(
        Operation operation,
        Map<String, @Nullable Object> fields,
        @Nullable Map<String, @Nullable Object> before,
        Provenance provenance) {

    /** The field under which a tombstone carries a key that is a bare value. No column has this name. */
    public static final String BARE_KEY = "";

    public Change(Operation operation, Map<String, @Nullable Object> fields) {
        this(operation, fields, null, Provenance.NONE);
    }
}
