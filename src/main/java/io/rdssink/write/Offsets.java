package io.rdssink.write;

import io.rdssink.dialect.Errors;
import io.rdssink.dialect.Session;
import io.rdssink.table.ConfigurationException;
import io.rdssink.table.DeclaredColumn;
import io.rdssink.table.Names;
import io.rdssink.table.Table;
import io.rdssink.table.TableName;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The table {@code rdssink_offsets}. An offset is moved in its rows' transaction, and only from the value that this
 * writer last saw, which fences off a consumer that has lost its partition without knowing.
 */
final class Offsets {
    static final String TABLE = "rdssink_offsets";
    private static final int FORMAT_VERSION = 1;
    private static final int TEXT_LENGTH = 255;

    /** The key is a digest of the four names, so that no collation or limit on an index can confuse two of them. */
    private static final List<DeclaredColumn> COLUMNS = DeclaredColumn.parseList(
            "id VARCHAR(64), consumer_group VARCHAR(255) NOT NULL,"
                    + " topic VARCHAR(255) NOT NULL, partition_id INT NOT NULL, sink_id VARCHAR(255) NOT NULL, next_offset BIGINT NOT NULL, format_version INT NOT NULL");

    /** One row, as this sink last saw it. */
    static final class Cursor {
        final String id;
        final int partition;
        volatile long next;

        /** What a commit whose reply was lost would have stored. */
        long inDoubt = Long.MIN_VALUE;

        Cursor(String id, int partition, long next) {
            this.id = id;
            this.partition = partition;
            this.next = next;
        }
    }

    /** The offsets that an open transaction has set. */
    record Move(Map<Cursor, Long> targets) {
        void inDoubt() {
            targets.forEach((cursor, next) -> cursor.inDoubt = next);
        }

        void committed() {
            targets.forEach((cursor, next) -> cursor.next = next);
        }
    }

    private final Database database;
    private final String sinkId;
    private final Status status;
    private String table = TABLE;

    Offsets(Database database, String sinkId, Status status) {
        this.database = database;
        this.sinkId = sinkId;
        this.status = status;
    }

    void prepare(Lease lease) throws SQLException {
        Schemas schemas = new Schemas(database.dialect(), lease);
        try {
            Table found = schemas.find(TableName.parse(TABLE));
            table = (found != null ? found : schemas.create(TableName.parse(TABLE), COLUMNS, List.of("id"))).sql();
        } catch (SQLException e) {
            if (database.classify(e) == Errors.Fault.PASSING) {
                throw e;
            }
            throw new ConfigurationException(
                    "delivery=exactly-once needs the table " + TABLE + ", which this account cannot create ("
                            + database.describe(e) + "). Have it created with: " + createStatement(schemas));
        }
    }

    static String createStatement(Schemas schemas) throws SQLException {
        return schemas.ddl().createTable(TableName.parse(TABLE), COLUMNS, List.of("id"));
    }

    /** Reads a partition's row, and adds it if it is the first time. */
    Cursor open(Lease lease, String group, String topic, int partition) throws SQLException {
        String id = Names.digest(String.join("\n", group, topic, String.valueOf(partition), sinkId));
        Long next = read(lease.session(), id);
        if (next == null) {
            try (PreparedStatement insert = lease.session()
                    .prepare("INSERT INTO " + table
                            + " (id, consumer_group, topic, partition_id, sink_id, next_offset, format_version) VALUES (?, ?, ?, ?, ?, -1, "
                            + FORMAT_VERSION + ")")) {
                insert.setString(1, id);
                insert.setString(2, shortened(group));
                insert.setString(3, topic);
                insert.setInt(4, partition);
                insert.setString(5, shortened(sinkId));
                insert.executeUpdate();
            }
            lease.commit();
        }
        return new Cursor(id, partition, next == null ? -1 : next);
    }

    private @Nullable Long read(Session session, String id) throws SQLException {
        try (PreparedStatement select =
                session.prepare("SELECT next_offset, format_version FROM " + table + " WHERE id = ?")) {
            select.setString(1, id);
            try (ResultSet row = select.executeQuery()) {
                if (!row.next()) {
                    return null;
                }
                if (row.getInt(2) > FORMAT_VERSION) {
                    throw new SQLException(TABLE + " has format version " + row.getInt(2)
                            + ", from a later release; upgrade this one");
                }
                return row.getLong(1);
            }
        }
    }

    /**
     * Sets each partition's offset to the end of its parcels. Returns null if a stored offset is not the expected one.
     * Then either our own earlier commit went through, and its parcels are settled, or the feed is fenced off.
     */
    @Nullable
    Move move(Session session, List<Parcel> parcels) throws SQLException {
        Map<Cursor, Long> targets = new TreeMap<>(Comparator.comparing(cursor -> cursor.id));
        Cursor previous = null;
        for (int i = parcels.size() - 1; i >= 0; i--) {
            Cursor cursor = parcels.get(i).feed.cursor();
            if (cursor != null && !cursor.equals(previous)) {
                targets.putIfAbsent(cursor, parcels.get(i).position + 1);
            }
            previous = cursor;
        }
        for (Map.Entry<Cursor, Long> target : targets.entrySet()) {
            Cursor cursor = target.getKey();
            try (PreparedStatement update =
                    session.prepare("UPDATE " + table + " SET next_offset = ? WHERE id = ? AND next_offset = ?")) {
                update.setLong(1, target.getValue());
                update.setString(2, cursor.id);
                update.setLong(3, cursor.next);
                if (update.executeUpdate() == 0) {
                    session.connection().rollback();
                    reconcile(
                            cursor,
                            read(session, cursor.id),
                            parcels.stream()
                                    .filter(parcel -> cursor.equals(parcel.feed.cursor()))
                                    .toList());
                    return null;
                }
            } catch (SQLException e) {
                throw database.classify(e) == Errors.Fault.RECORD
                        ? new SQLException(TABLE + " refused an offset: " + database.describe(e))
                        : e;
            }
        }
        return new Move(targets);
    }

    private void reconcile(Cursor cursor, @Nullable Long stored, List<Parcel> parcels) {
        if (stored == null || stored != cursor.inDoubt || stored == cursor.next) {
            parcels.get(0).feed.abandon(Failure.fenced());
            return;
        }
        cursor.next = stored;
        List<Parcel> written =
                parcels.stream().filter(parcel -> parcel.position < stored).toList();
        status.committed(written, Parcel.fold(written), 0);
        written.forEach(parcel -> parcel.feed.settle(parcel));
    }

    private static String shortened(String text) {
        return text.length() <= TEXT_LENGTH ? text : text.substring(0, TEXT_LENGTH);
    }
}
