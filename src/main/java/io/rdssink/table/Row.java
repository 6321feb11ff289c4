package io.rdssink.table;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** A typed change to one row. Nothing alters it once it has left this package. */
public final class Row {
    /** When deferrable constraints judge it. The rows of one record are judged together. */
    public enum Check {
        AT_ONCE,
        LATER,
        WITH_THOSE_BEFORE
    }

    private final Target target;
    private final Action action;
    private final BitSet present;

    /** An array of the values, or their {@link PackedValues packed} form. */
    private final Object content;

    private final @Nullable Row from;
    private final Check check;

    /** That of its key, which a packed row keeps, since it is asked for several times. */
    private long outline;

    public Row(Target target, Action action, @Nullable Object[] values, BitSet present) {
        this(target, action, present, values, null, Check.AT_ONCE);
    }

    private Row(Target target, Action action, BitSet present, Object content, @Nullable Row from, Check check) {
        this.target = target;
        this.action = action;
        this.present = present;
        this.content = content;
        this.from = from;
        this.check = check;
    }

    /** The same row in the form that is cheapest to keep. */
    Row packed() {
        byte[] packed = PackedValues.pack(values());
        if (packed == null) {
            return this;
        }
        Row row = new Row(target, action, present, packed, from, check);
        row.outline = Keys.outline(this);
        return row;
    }

    long outline() {
        return outline != 0 ? outline : Keys.outline(this, target.key());
    }

    Row movedFrom(Row removal) {
        return new Row(target, action, present, content, removal, check);
    }

    Row checked(Check when) {
        return new Row(target, action, present, content, from, when);
    }

    /** The same values under another action, and not moved. */
    public Row as(Action other) {
        return new Row(target, other, present, content, null, check);
    }

    /** For an update that changes the key: the old key, as the change that removes its row if that cannot move. */
    public @Nullable Row from() {
        return from;
    }

    public Check check() {
        return check;
    }

    /** The key's columns that are null, each of which needs a statement of another text. */
    public BitSet nullsInKey() {
        BitSet nulls = new BitSet();
        Arrays.stream(target.key()).filter(column -> value(column) == null).forEach(nulls::set);
        // Only the sample that check prints has no value at all.
        return nulls.cardinality() == target.key().length ? new BitSet() : nulls;
    }

    public Target target() {
        return target;
    }

    public Action action() {
        return action;
    }

    /** The columns that the change carries; the others are left alone. */
    public BitSet present() {
        return present;
    }

    /** By column, in the table's order. Each call may unpack them anew. */
    public @Nullable Object[] values() {
        return content instanceof byte[] packed
                ? PackedValues.unpack(packed, target.names().size())
                : (@Nullable Object[]) content;
    }

    public @Nullable Object value(int column) {
        return content instanceof byte[] packed ? PackedValues.value(packed, column) : values()[column];
    }

    /** Equal for equal changes, and seldom for others. */
    public long checksum() {
        CRC32 sum = new CRC32();
        sum.update(
                content instanceof byte[] packed
                        ? packed
                        : Arrays.deepToString(values()).getBytes(StandardCharsets.UTF_8));
        return (sum.getValue() * 31 + present.hashCode()) * 31
                + action.name().hashCode()
                + (from == null ? 0 : from.checksum());
    }

    /** The most bytes that its values take in a statement, with escapes and hexadecimal. */
    public long bytesOnWire() {
        if (content instanceof byte[] packed) {
            return 3L * packed.length + 45L * target.names().size();
        }
        long bytes = 0;
        for (Object value : values()) {
            bytes += value instanceof String text
                    ? 3L * text.length() + 8
                    : value instanceof byte[] raw ? 2L * raw.length + 16 : value instanceof BigDecimal ? 72 : 32;
        }
        return bytes;
    }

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
        Object own = Objects.requireNonNull(value(target.version()));
        Object others = Objects.requireNonNull(other.value(target.version()));
        if (own instanceof OffsetDateTime time && others instanceof OffsetDateTime rival) {
            return time.isBefore(rival);
        } else if (own instanceof String || others instanceof String) {
            // A zero date.
            return own.toString().compareTo(others.toString()) < 0;
        } else if (own.getClass() != others.getClass()) {
            return ((Number) own).doubleValue() < ((Number) others).doubleValue();
        }
        return ((Comparable<Object>) own).compareTo(others) < 0;
    }
}
