package io.rdssink.write;

import io.rdssink.batch.Entry;
import io.rdssink.format.Body;
import io.rdssink.format.BodyReader;
import io.rdssink.format.Change;
import io.rdssink.format.Destination;
import io.rdssink.format.Operation;
import io.rdssink.format.Original;
import io.rdssink.format.Printable;
import io.rdssink.format.Provenance;
import io.rdssink.format.Refusal;
import io.rdssink.format.SourceRecord;
import io.rdssink.table.Names;
import io.rdssink.table.Row;
import io.rdssink.table.TableName;
import io.rdssink.table.TableTemplate;
import io.rdssink.table.Target;
import io.rdssink.table.WriteRules;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the table for each record of a message, and has the record typed for it. */
final class Tables {
    private static final Logger LOG = LoggerFactory.getLogger(Sink.class);
    private static final int MOST_TABLES = 10_000;

    private final SinkSettings settings;
    private final TableTemplate template;
    private final Database database;
    private final Status status;
    private final @Nullable KnownTable only;
    private final Map<TableName, KnownTable> chosen = new ConcurrentHashMap<>();
    private final AtomicBoolean warnedOfTruncate = new AtomicBoolean();

    Tables(SinkSettings settings, Database database, Status status) {
        this.settings = settings;
        this.template = settings.table();
        this.database = database;
        this.status = status;
        this.only = template.isFixed()
                ? new KnownTable(TableName.parse(settings.tableName()), settings, database, status)
                : null;
    }

    /** The table, unless messages choose it. */
    @Nullable
    KnownTable only() {
        return only;
    }

    void start(Lease lease) throws SQLException {
        if (only != null && only.load(lease) != null) {
            return;
        } else if (only != null && !settings.rules().has(WriteRules.Flag.CREATE_FROM_RECORDS)) {
            throw only.missing();
        }
        LOG.info(
                "Writing to {} in {}, as records arrive for it: delivery {}",
                Printable.quoted(settings.tableName()),
                database.address(),
                Names.word(settings.delivery()));
    }

    void distrust() {
        Stream.concat(Stream.ofNullable(only), chosen.values().stream()).forEach(KnownTable::distrust);
    }

    void age() {
        Stream.concat(Stream.ofNullable(only), chosen.values().stream()).forEach(KnownTable::age);
    }

    /** Whether this holds for one of the tables found so far. */
    boolean any(Predicate<Target> condition) {
        return Stream.concat(Stream.ofNullable(only), chosen.values().stream())
                .map(KnownTable::target)
                .filter(Objects::nonNull)
                .anyMatch(condition);
    }

    /** Reads a body and types its records, until {@code receiver} returns false. */
    void read(Body body, Predicate<Entry> receiver) throws IOException {
        Predicate<SourceRecord> typing = record -> receiver.test(entry(body, record));
        if (body.headers().get(Selection.HEADER) instanceof Selection selection) {
            selection.read(body, settings, typing);
        } else {
            new BodyReader(settings.reading(), new Route(body, null), typing).read(body);
        }
    }

    private Entry entry(Body body, SourceRecord record) {
        List<Change> changes = record.changes();
        String table = Objects.requireNonNullElse(only == null ? record.letterTable() : null, settings.tableName());
        List<Row> rows = List.of();
        Refusal refusal = record.refusal();
        // A tombstone names no table. The delete event before it does, and has done the work.
        boolean placeless = changes.isEmpty()
                || (changes.get(0).operation() == Operation.TOMBSTONE
                        && template.needsEvent()
                        && record.letterTable() == null);
        try {
            KnownTable known = only;
            if (known == null && (!placeless || (refusal != null && !template.needsEvent()))) {
                TableName name = name(
                        body,
                        record.letterTable(),
                        changes.isEmpty() ? Provenance.NONE : changes.get(0).provenance());
                table = name.toString();
                known = known(name);
            }
            if (known != null && !placeless) {
                rows = known.rows(changes, body);
            }
        } catch (Refusal e) {
            refusal = Objects.requireNonNullElse(refusal, e);
        }
        if (rows.isEmpty()
                && refusal == null
                && !placeless
                && changes.get(0).operation() == Operation.TRUNCATE
                && !warnedOfTruncate.getAndSet(true)) {
            LOG.warn(
                    "{} truncates {}, and is skipped. Set allowTruncate=true to obey such events.",
                    record.origin(),
                    Printable.quoted(table));
        }
        Original original = record.original();
        return new Entry(
                record.origin(),
                settings.deadLetters() == null ? null : original,
                original.cut() ? Original.PREFIX : (int) original.size(),
                table,
                rows,
                refusal);
    }

    private TableName name(Body body, @Nullable String letterTable, Provenance event) {
        if (letterTable != null && !letterTable.equals(settings.tableName())) {
            return template.ofLetter(letterTable);
        }
        return template.fill(placeholder -> switch (placeholder) {
            case "topic" -> body.headers().get(Body.TOPIC);
            case "schema" -> event.schema();
            case "table" -> event.table();
            default -> body.headers().get(placeholder.substring("header.".length()));
        });
    }

    private KnownTable known(TableName name) {
        KnownTable known = chosen.get(name);
        if (known != null) {
            return known;
        }
        template.check(name);
        if (name.name().equalsIgnoreCase(Offsets.TABLE)) {
            throw Refusal.of("its table is " + Offsets.TABLE + ", which no message may write");
        }
        if (chosen.size() >= MOST_TABLES) {
            chosen.clear();
        }
        return chosen.computeIfAbsent(name, unused -> new KnownTable(name, settings, database, status));
    }

    /** A message's table as its reader sees it, looked up only if the reader asks. */
    private final class Route implements Destination {
        private final Body body;
        private final @Nullable String letterTable;
        private @Nullable KnownTable table;
        private boolean resolved;

        Route(Body body, @Nullable String letterTable) {
            this.body = body;
            this.letterTable = letterTable;
            if (only != null && only.target() != null) {
                only.beforeMessage();
            }
        }

        @Override
        public @Nullable Kind kindOf(String field) {
            if (!resolved) {
                resolved = true;
                try {
                    table = only != null ? only : known(name(body, letterTable, Provenance.NONE));
                    table.beforeMessage();
                } catch (Refusal unknownYet) {
                    // The record itself may name its table, and is refused if it does not.
                }
            }
            Target target = table == null ? null : table.target();
            int column = target == null ? -1 : target.columnOf(field);
            return target == null || column < 0 ? null : target.column(column).kind();
        }

        @Override
        public Destination ofLetter(String meantFor) {
            return new Route(body, meantFor);
        }
    }
}
