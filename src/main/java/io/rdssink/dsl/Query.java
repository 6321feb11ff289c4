package io.rdssink.dsl;

import io.rdssink.format.Body;
import io.rdssink.format.BodyReader;
import io.rdssink.format.Change;
import io.rdssink.format.Destination;
import io.rdssink.format.Format;
import io.rdssink.format.Operation;
import io.rdssink.format.Provenance;
import io.rdssink.format.ReadOptions;
import io.rdssink.format.Refusal;
import io.rdssink.format.SourceRecord;
import io.rdssink.table.Column;
import io.rdssink.table.Conventions;
import io.rdssink.table.DeclaredColumn;
import io.rdssink.table.Names;
import io.rdssink.write.Selection;
import io.rdssink.write.SinkSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One INSERT at work: it reads a body as the source table says, and turns its changes into the sink's. */
final class Query implements Selection {
    /**
     * How the source's bodies are written.
     *
     * @param wanted whether a change event is of a table that the source reads
     */
    record Reading(Format format, String delimiter, Predicate<Provenance> wanted) {}

    private final Script.Insert insert;
    private final Reading reading;
    private final List<String> names;
    private final Destination source;

    Query(Script.Insert insert, Reading reading) {
        this.insert = insert;
        this.reading = reading;
        this.names = insert.source().names();
        this.source = field -> {
            int index = Names.indexOf(field, names);
            // Flink reads an empty cell of a text column as empty text.
            return index < 0
                    ? null
                    : new Column(
                                    field,
                                    Objects.requireNonNull(
                                            insert.source().columns().get(index).type()),
                                    false,
                                    Column.Fill.NOTHING,
                                    "?")
                            .kind();
        };
    }

    boolean readsChanges() {
        return reading.format() != Format.AUTO && reading.format() != Format.JSON && reading.format() != Format.CSV;
    }

    @Override
    public void read(Body body, SinkSettings sink, Predicate<SourceRecord> receiver) throws IOException {
        if (body.content() == null) {
            // Flink passes over tombstones too: the delete event before one does its work.
            return;
        }
        ReadOptions own = sink.reading();
        ReadOptions options = new ReadOptions(
                reading.format(), own.charset(), own.hasDateFormat(), names, reading.delimiter(), own.maxRecordBytes());
        new BodyReader(
                        options,
                        source,
                        record -> receiver.test(selected(record, sink.rules().conventions())))
                .read(body);
    }

    private SourceRecord selected(SourceRecord record, Conventions conventions) {
        List<Change> changes = new ArrayList<>(record.changes().size());
        try {
            for (Change change : record.changes()) {
                if (change.operation() != Operation.TOMBSTONE
                        && reading.wanted().test(change.provenance())) {
                    select(change, conventions, changes);
                }
            }
        } catch (Refusal refusal) {
            return new SourceRecord(record.origin(), record.original(), List.of(), refusal, record.letterTable());
        }
        return new SourceRecord(record.origin(), record.original(), changes, record.refusal(), record.letterTable());
    }

    private void select(Change change, Conventions conventions, List<Change> changes) {
        Provenance provenance = change.provenance();
        Map<String, @Nullable Object> old = change.before();
        SourceRow row = new SourceRow(
                change.fields(), change.operation() != Operation.UPSERT || old != null, provenance, conventions);
        SourceRow before = old == null ? null : new SourceRow(old, true, provenance, conventions);
        if (change.operation() == Operation.TRUNCATE) {
            changes.add(change);
        } else if (change.operation() == Operation.DELETE) {
            // A delete may carry its key and made-up values for the rest, so the filter cannot judge it.
            changes.add(new Change(Operation.DELETE, project(row, true), null, provenance));
        } else if (passes(row)) {
            changes.add(new Change(
                    Operation.UPSERT,
                    project(row, false),
                    before == null ? null : mayHavePassed(before) ? project(before, true) : Map.of(),
                    provenance));
        } else if (before != null && mayHavePassed(before)) {
            Map<String, @Nullable Object> gone = project(row, true);
            gone.putAll(project(before, true));
            changes.add(new Change(Operation.DELETE, gone, null, provenance));
        }
    }

    private boolean passes(SourceRow row) {
        return insert.filter() == null || Objects.equals(insert.filter().known(row), true);
    }

    private boolean mayHavePassed(SourceRow before) {
        try {
            return passes(before);
        } catch (Refusal undecided) {
            return true;
        }
    }

    /** @param leaving whether the row is on its way out, so that only its key has to be right */
    private Map<String, @Nullable Object> project(SourceRow row, boolean leaving) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        for (int i = 0; i < insert.values().size(); i++) {
            DeclaredColumn column = insert.sink().columns().get(i);
            try {
                Object value = insert.values().get(i).of(row);
                if (!SourceRow.ABSENT.equals(value)) {
                    fields.put(
                            column.name(),
                            value == null
                                    ? null
                                    : Values.declared(
                                            value,
                                            column.name(),
                                            Objects.requireNonNull(column.type()),
                                            row.conventions()));
                }
            } catch (Refusal refusal) {
                if (!leaving
                        || insert.sink().key().isEmpty()
                        || insert.sink().key().contains(column.name())) {
                    throw refusal;
                }
            }
        }
        return fields;
    }
}
