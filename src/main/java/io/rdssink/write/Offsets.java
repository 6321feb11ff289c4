package io.rdssink.write;

import io.rdssink.batch.Batch;
import io.rdssink.batch.BatchEntry;
import io.rdssink.batch.CommitTracker;
import io.rdssink.batch.StoredOffset;
import io.rdssink.catalog.Schemas;
import io.rdssink.catalog.Tables;
import io.rdssink.connection.Database;
import io.rdssink.connection.Lease;
import io.rdssink.dialect.Errors;
import io.rdssink.dialect.Session;
import io.rdssink.format.ConfigurationException;
import io.rdssink.format.Failure;
import io.rdssink.format.Names;
import io.rdssink.table.DeclaredColumn;
import io.rdssink.table.Table;
import io.rdssink.table.TableName;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The table {@code rdssink_offsets}. An offset is moved in its rows' transaction, and only from the value that this
 * writer last saw, which fences off a consumer that has lost its partition without knowing.
 */
public final class Offsets {
    public static final String TABLE = Tables.OFFSETS;
    private static final Logger LOG = LoggerFactory.getLogger(Sink.class);

    /** An offset's row is of format 1. Format 2 is a row beside it, which names the log that the offset belongs to. */
    private static final int OFFSET_FORMAT = 1;

    private static final int LOG_FORMAT = 2;
    private static final String LOG_GROUP = "rdssink log";
    private static final int TEXT_LENGTH = 255;

    /** The key is a digest of the four names, so that no collation or limit on an index can confuse two of them. */
    private static final List<DeclaredColumn> COLUMNS = DeclaredColumn.parseList(
            "id VARCHAR(64), consumer_group VARCHAR(255) NOT NULL,"
                    + " topic VARCHAR(255) NOT NULL, partition_id INT NOT NULL, sink_id VARCHAR(255) NOT NULL, next_offset BIGINT NOT NULL, format_version INT NOT NULL");

    /** The offsets that an open transaction has set. */
    record Move(Map<StoredOffset, Long> targets) {
        void inDoubt() {
            targets.forEach((offset, next) -> offset.inDoubt = next);
        }

        void committed() {
            targets.forEach((offset, next) -> offset.next = next);
        }
    }

    private final Database database;
    private final Status status;
    private volatile TableName name = TableName.parse(TABLE);
    private volatile String table = TABLE;
    private boolean prepared;

    Offsets(Database database, Status status) {
        this.database = database;
        this.status = status;
    }

    void keepIn(String other) {
        name = TableName.parse(other);
    }

    synchronized void prepare(Lease lease) throws SQLException {
        if (prepared) {
            return;
        }
        Schemas schemas = new Schemas(database.dialect(), lease);
        try {
            Table found = schemas.find(name);
            table = (found != null ? found : schemas.create(name, COLUMNS, List.of("id"))).sql();
            prepared = true;
        } catch (SQLException e) {
            if (database.classify(e) == Errors.Fault.PASSING) {
                throw e;
            }
            throw new ConfigurationException(
                    "delivery=exactly-once needs the table " + TABLE + ", which this account cannot create ("
                            + database.describe(e) + "). Have it created with: " + createStatement(schemas));
        }
    }

    public static String createStatement(Schemas schemas) throws SQLException {
        return schemas.ddl().createTable(TableName.parse(TABLE), COLUMNS, List.of("id"));
    }

    /** For exactly-once, where the table is right whatever Kafka says. */
    StoredOffset open(Lease lease, PartitionStart start, String sinkId) throws SQLException {
        String id = id(start, sinkId);
        Stored row = read(lease.session(), id);
        long next = row == null ? -1 : row.next();
        if (row == null) {
            insert(lease.session(), id, start, new Stored(-1, OFFSET_FORMAT, start.topic(), sinkId));
        }
        if (isOfReplacedLog(lease.session(), id, start, next >= 0)) {
            LOG.warn(
                    "Topic {} was made anew, so partition {} is read from its start", start.topic(), start.partition());
            next = 0;
            set(lease.session(), id, "next_offset", next);
        } else if (start.cut() && next > start.position()) {
            next = start.position();
            set(lease.session(), id, "next_offset", next);
        }
        lease.commit();
        return new StoredOffset(id, next, true);
    }

    /**
     * For at-least-once, where the row only adds what was stored after the sink's last commit to Kafka. It counts only
     * within its epoch, which its {@code sink_id} starts with.
     */
    StoredOffset follow(Lease lease, PartitionStart start, String sinkId) throws SQLException {
        String id = id(start, sinkId);
        String stamped = shortened(start.epoch() + " " + sinkId);
        Stored row = read(lease.session(), id);
        if (row != null && row.sinkId().startsWith(start.epoch() + " ")) {
            return new StoredOffset(id, row.next(), start.resumed());
        } else if (row == null) {
            insert(lease.session(), id, start, new Stored(start.position(), OFFSET_FORMAT, start.topic(), stamped));
        } else {
            set(lease.session(), id, "next_offset", start.position());
            set(lease.session(), id, "sink_id", stamped);
        }
        lease.commit();
        return new StoredOffset(id, start.position(), false);
    }

    /** Notes which log the offset belongs to from now on. */
    private boolean isOfReplacedLog(Session session, String offsetId, PartitionStart start, boolean hasOffset)
            throws SQLException {
        PartitionStart.LogId now = start.log();
        if (now == null) {
            return false;
        }
        String id = Names.digest(offsetId + "\nlog");
        Stored row = read(session, id);
        PartitionStart.LogId before = row == null ? null : PartitionStart.LogId.parse(row.topic());
        if (row == null) {
            insert(session, id, start, new Stored(0, LOG_FORMAT, now.toString(), offsetId));
        } else if (hasOffset && before != null && !now.cluster().equals(before.cluster())) {
            throw Failure.unavailable(
                    TABLE + " holds an offset of another Kafka cluster. To start at the group's offset, delete its row "
                            + offsetId + "; if the offsets are the same in both, delete its row " + id);
        } else if (!now.equals(before)) {
            set(session, id, "topic", now.toString());
        }
        return hasOffset && before != null && now.replaces(before);
    }

    private static String id(PartitionStart start, String sinkId) {
        return Names.digest(String.join("\n", start.group(), start.topic(), String.valueOf(start.partition()), sinkId));
    }

    private void insert(Session session, String id, PartitionStart start, Stored row) throws SQLException {
        String group = row.format() == LOG_FORMAT ? LOG_GROUP : shortened(start.group());
        String sql = "INSERT INTO " + table
                + " (id, consumer_group, topic, partition_id, sink_id, next_offset, format_version) VALUES (?, ?, ?, ?, ?, ?, ?)";
        session.update(
                sql, id, group, row.topic(), start.partition(), shortened(row.sinkId()), row.next(), row.format());
    }

    private void set(Session session, String id, String column, Object value) throws SQLException {
        session.update("UPDATE " + table + " SET " + column + " = ? WHERE id = ?", value, id);
    }

    private record Stored(long next, int format, String topic, String sinkId) {}

    private @Nullable Stored read(Session session, String id) throws SQLException {
        String sql = "SELECT next_offset, format_version, topic, sink_id FROM " + table + " WHERE id = ?";
        try (PreparedStatement select = session.prepare(sql, id)) {
            List<Stored> found = Session.rows(
                    select, row -> new Stored(row.getLong(1), row.getInt(2), row.getString(3), row.getString(4)));
            if (!found.isEmpty() && found.get(0).format() > LOG_FORMAT) {
                throw new SQLException(TABLE + " has format version "
                        + found.get(0).format() + ", from a later release; upgrade this one");
            }
            return found.isEmpty() ? null : found.get(0);
        }
    }

    /**
     * Sets each partition's offset to the end of its entries. Returns null if a stored offset is not the expected one.
     * Then either our own earlier commit went through, and its entries are settled, or the source is fenced off.
     */
    @Nullable
    Move move(Session session, List<BatchEntry> entries) throws SQLException {
        Map<StoredOffset, Long> targets = new TreeMap<>(Comparator.comparing(offset -> offset.id));
        StoredOffset previous = null;
        for (int i = entries.size() - 1; i >= 0; i--) {
            StoredOffset offset = entries.get(i).tracker().storedOffset();
            if (offset != null && !offset.equals(previous)) {
                targets.putIfAbsent(offset, entries.get(i).nextOffset());
            }
            previous = offset;
        }
        String move =
                database.dialect().counted("UPDATE " + table + " SET next_offset = ? WHERE id = ? AND next_offset = ?");
        for (Map.Entry<StoredOffset, Long> target : targets.entrySet()) {
            StoredOffset offset = target.getKey();
            long next = target.getValue();
            try {
                int count = session.update(move, next, offset.id, offset.next);
                if (count != 0 && count != 1) {
                    throw new SQLException("the server did not say that it moved one offset in " + TABLE
                            + "; look for a trigger on it");
                }
                if (count == 0 && !isUnmoved(session, offset, next)) {
                    session.connection().rollback();
                    reconcile(offset, read(session, offset.id), entries);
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

    /** With MySQL's {@code useAffectedRows}, an update that changes nothing counts no row. */
    private boolean isUnmoved(Session session, StoredOffset offset, long target) throws SQLException {
        Stored row = target == offset.next ? read(session, offset.id) : null;
        return row != null && row.next() == target;
    }

    private void reconcile(StoredOffset offset, @Nullable Stored row, List<BatchEntry> all) {
        List<BatchEntry> entries = all.stream()
                .filter(entry -> offset.equals(entry.tracker().storedOffset()))
                .toList();
        if (row == null || row.next() != offset.inDoubt || row.next() == offset.next) {
            entries.get(0).tracker().abandon(Failure.fenced());
            return;
        }
        long stored = row.next();
        offset.next = stored;
        List<BatchEntry> written =
                entries.stream().filter(entry -> entry.nextOffset() <= stored).toList();
        status.committed(new Status.Tally().add(written, Batch.fold(written)), 0);
        CommitTracker.settleAll(written);
    }

    private static String shortened(String text) {
        return text.length() <= TEXT_LENGTH ? text : text.substring(0, TEXT_LENGTH);
    }
}
