package io.rdssink.table;

import io.rdssink.format.Change;
import io.rdssink.format.Operation;
import io.rdssink.format.Printable;
import io.rdssink.format.Refusal;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns a change into the rows that apply it, or refuses it by column. */
public final class Rows {
    private Rows() {}

    /** Adds none, one, or two rows: an update that moves a row to another key first deletes the old one. */
    public static void add(Target target, Change change, List<Row> rows) {
        WriteRules rules = target.rules();
        Map<String, @Nullable Object> before = change.before();
        boolean append = target.mode() == Action.APPEND;
        if (change.operation() == Operation.UPSERT) {
            Row row = write(target, change.fields());
            if (before != null && rules.ignoreChangelog()) {
                rows.add(write(target, before));
            } else if (before != null && row.action() != Action.APPEND && !rules.ignoreDelete()) {
                Row old = convert(target, Action.DELETE, before);
                if (missingKey(old) < 0 && !Keys.same(old, row)) {
                    rows.add(old);
                }
            }
            rows.add(row);
        } else if (rules.ignoreDelete() || (append && change.operation() == Operation.TOMBSTONE)) {
            return;
        } else if (rules.ignoreChangelog()) {
            rows.add(write(target, change.fields()));
        } else if (append) {
            throw Refusal.of(
                    "the record is a delete, and rows are only appended; set primaryKey, or ignoreDelete=true");
        } else {
            rows.add(keyed(convert(target, Action.DELETE, withKeyName(target, change.fields()))));
        }
    }

    private static Map<String, @Nullable Object> withKeyName(Target target, Map<String, @Nullable Object> fields) {
        if (!fields.containsKey(Change.BARE_KEY)) {
            return fields;
        }
        if (target.key().length != 1) {
            throw Refusal.of("the tombstone's key is a bare value, and the table's key has " + target.key().length
                    + " columns; send a JSON object");
        }
        return Collections.singletonMap(target.column(target.key()[0]).name(), fields.get(Change.BARE_KEY));
    }

    private static Row write(Target target, Map<String, @Nullable Object> fields) {
        Row row = convert(target, target.mode(), fields);
        if (row.present().isEmpty()) {
            throw Refusal.of("the record has no field to store");
        }
        int missing = missingKey(row);
        if (missing >= 0 && target.column(missing).isGenerated() && row.action().inserts()) {
            row = new Row(target, Action.APPEND, row.values(), row.present());
        }
        if (row.action() != Action.APPEND) {
            return keyed(row);
        }
        return row;
    }

    private static Row keyed(Row row) {
        int missing = missingKey(row);
        if (missing >= 0) {
            String name = row.target().column(missing).name();
            throw Refusal.of(name, "the key column " + Printable.quoted(name) + " is missing or null");
        }
        return row;
    }

    private static int missingKey(Row row) {
        for (int column : row.target().key()) {
            if (row.values()[column] == null) {
                return column;
            }
        }
        return -1;
    }

    private static Row convert(Target target, Action action, Map<String, @Nullable Object> fields) {
        @Nullable Object[] values = new Object[target.names().size()];
        BitSet present = new BitSet(values.length);
        for (Map.Entry<String, @Nullable Object> field : fields.entrySet()) {
            int index = target.columnOf(field.getKey());
            if (action == Action.DELETE && (index < 0 || !target.isKey(index))) {
                continue;
            }
            if (index < 0 && target.rules().columns().isEmpty()) {
                throw Refusal.of(
                        field.getKey(),
                        "the table has no column for the field " + Printable.quoted(field.getKey())
                                + "; add one, or list the wanted fields in columns."
                                + Names.suggestion(field.getKey(), target.names()));
            }
            if (index < 0 || !target.isWritten(index)) {
                continue;
            }
            Column column = target.column(index);
            if (present.get(index)) {
                throw Refusal.of(column.name(), "two fields match the column " + Printable.quoted(column.name()));
            }
            Object value = value(column, field.getValue(), target.rules());
            if (value != null || column.nullable()) {
                values[index] = value;
                present.set(index);
            } else if (!column.isIdentity() && !target.isKey(index)) {
                throw Refusal.of(
                        column.name(),
                        "column " + Printable.quoted(column.name()) + " is NOT NULL, but the value is "
                                + (field.getValue() == null ? "null" : "empty, which is NULL here"));
            }
        }
        return new Row(target, action, values, present);
    }

    private static @Nullable Object value(Column column, @Nullable Object sent, WriteRules rules) {
        if (sent == null) {
            return null;
        }
        try {
            Object value = column.type().convert(sent, rules.conventions());
            boolean empty =
                    rules.emptyIsNull() && (value.equals("") || (value instanceof byte[] bytes && bytes.length == 0));
            return empty ? null : value;
        } catch (Refusal refusal) {
            throw Refusal.of(
                    column.name(),
                    "column " + Printable.quoted(column.name()) + " is "
                            + column.type().name() + ", but " + refusal.reason());
        }
    }
}
