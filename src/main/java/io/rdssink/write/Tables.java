package io.rdssink.write;

import io.rdssink.batch.Entry;
import io.rdssink.dialect.Catalog;
import io.rdssink.dialect.Ddl;
import io.rdssink.dialect.Session;
import io.rdssink.format.Change;
import io.rdssink.format.Printable;
import io.rdssink.format.Refusal;
import io.rdssink.format.SourceRecord;
import io.rdssink.table.Column;
import io.rdssink.table.ConfigurationException;
import io.rdssink.table.DeclaredColumn;
import io.rdssink.table.Row;
import io.rdssink.table.Rows;
import io.rdssink.table.Table;
import io.rdssink.table.TableName;
import io.rdssink.table.Target;
import io.rdssink.table.WriteRules;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Types records against what the catalog says, and reads the catalog again before it refuses one. */
final class Tables {
    private final SinkSettings settings;
    private final Database database;
    private final Status status;
    private volatile @Nullable Target target;
    private volatile boolean distrusted;

    Tables(SinkSettings settings, Database database, Status status) {
        this.settings = settings;
        this.database = database;
        this.status = status;
    }

    Target load(Lease lease) throws SQLException {
        WriteRules rules = settings.rules();
        String name = settings.tableName();
        Table table = settings.autoCreate() && !rules.columns().isEmpty()
                ? findOrCreate(lease, name, rules.columns(), rules.primaryKey())
                : find(lease.session(), name);
        if (table == null) {
            throw new ConfigurationException("Table " + Printable.quoted(name) + " does not exist in "
                    + database.address() + ", or this account cannot see it. Check tableName, or "
                    + (settings.autoCreate() ? "give columns with their types to have it created" : "create it"));
        }
        Target known = target;
        Target loaded = known != null && known.table().equals(table) ? known : new Target(table, rules);
        target = loaded;
        distrusted = false;
        return loaded;
    }

    private @Nullable Table find(Session session, String name) throws SQLException {
        Catalog catalog = database.dialect().catalog();
        TableName parsed = TableName.parse(name);
        Table table = catalog.describe(session, parsed);
        return table != null || parsed.name().equals(name) ? table : catalog.describe(session, TableName.literal(name));
    }

    /** Whoever loses a race to create the table finds the winner's. */
    Table findOrCreate(Lease lease, String name, List<DeclaredColumn> columns, List<String> key) throws SQLException {
        Table table = find(lease.session(), name);
        if (table != null) {
            return table;
        }
        SQLException failure = new SQLException("the new table " + Printable.quoted(name) + " is not in the catalog");
        try {
            lease.session()
                    .execute(new Ddl(
                                    database.dialect(),
                                    lease.session().connection().getMetaData())
                            .createTable(TableName.parse(name), columns, key));
            lease.commit();
        } catch (SQLException e) {
            failure = e;
            lease.session().connection().rollback();
        }
        table = find(lease.session(), name);
        if (table == null) {
            throw failure;
        }
        return table;
    }

    /** A write failed in a way that a changed table would explain. */
    void distrust() {
        distrusted = true;
    }

    boolean isCurrent(Session session, Target known) throws SQLException {
        List<Column> columns = database.dialect().catalog().columns(session, known.table());
        return columns.isEmpty() || columns.equals(known.table().columns());
    }

    Target current() {
        return Objects.requireNonNull(target);
    }

    Entry entry(SourceRecord record) {
        Target known = distrusted ? refreshed(current()) : current();
        Entry entry = entry(known, record);
        if (entry.refusal() == null || record.refusal() != null) {
            return entry;
        }
        Target fresh = refreshed(known);
        return fresh.equals(known) ? entry : entry(fresh, record);
    }

    private Entry entry(Target into, SourceRecord record) {
        List<Row> rows = new ArrayList<>(1);
        try {
            for (Change change : record.changes()) {
                Rows.add(into, change, rows);
            }
        } catch (Refusal refusal) {
            return new Entry(record.origin(), record.original(), settings.tableName(), List.of(), refusal);
        }
        return new Entry(record.origin(), record.original(), settings.tableName(), rows, record.refusal());
    }

    private synchronized Target refreshed(Target known) {
        try (Lease lease = database.lease(problem -> false)) {
            return !distrusted && isCurrent(lease.session(), known) ? known : load(lease);
        } catch (SQLException e) {
            if (distrusted) {
                // The writer meets the same trouble, and has the patience for it.
                distrusted = false;
                return known;
            }
            String problem = "Cannot read the catalog for " + Printable.quoted(settings.tableName()) + ": "
                    + database.describe(e);
            status.down(problem);
            throw Failure.unavailable(problem);
        } catch (ConfigurationException e) {
            throw Failure.unavailable(String.valueOf(e.getMessage()));
        }
    }
}
