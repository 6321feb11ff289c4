package io.rdssink.dialect.mysql;

import io.rdssink.batch.Step;
import io.rdssink.dialect.Ddl;
import io.rdssink.dialect.Dialect;
import io.rdssink.dialect.Errors;
import io.rdssink.dialect.Session;
import io.rdssink.dialect.Sql;
import io.rdssink.table.Action;
import io.rdssink.table.Column;
import io.rdssink.table.Expression;
import io.rdssink.table.Row;
import io.rdssink.table.Table;
import io.rdssink.table.Target;
import io.rdssink.type.ColumnType;
import io.rdssink.type.NumberType;
import io.rdssink.type.TimeType;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * MySQL and MariaDB. Where {@code ON DUPLICATE KEY UPDATE} cannot be made exact, a query finds the rows that exist, and the
 * rest are inserted.
 */
final class MySqlDialect extends Dialect {
    /** Longer statements are no faster. */
    private static final int ROWS_PER_INSERT = 1_000;

    private static final int LEAST_ROWS_AS_LITERALS = 3;

    /** From 1,000 values on, MariaDB turns an IN list into a subquery and scans the table. */
    private static final int KEYS_PER_STATEMENT = 500;

    private static final int DUPLICATE_ENTRY = 1062;

    private static final int MOST_PARAMETERS = 65_535;

    MySqlDialect() {
        super(new MySqlCatalog());
    }

    @Override
    public Setting sessionSetting() {
        return new Setting(
                "SET @rdssink_mode = @@sql_mode, sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO')",
                "SET sql_mode = @rdssink_mode");
    }

    /** A TIMESTAMP is read in the session's zone, and only UTC has no hour that comes twice. */
    @Override
    protected Undo prepare(Session session, Step step) throws SQLException {
        if (step.present().stream()
                .noneMatch(i -> step.target().column(i).type() instanceof TimeType time
                        && time.form() == TimeType.Form.INSTANT)) {
            return () -> {};
        }
        session.execute("SET @rdssink_zone = @@time_zone, time_zone = '+00:00'");
        return () -> session.execute("SET time_zone = @rdssink_zone");
    }

    @Override
    protected void send(Session session, Step step) throws SQLException {
        if (step.action() == Action.TRUNCATE) {
            each(session, step, sql(step, Sql.truncate(step)));
        } else if (step.action() == Action.DELETE) {
            delete(session, step);
        } else if (step.action() == Action.APPEND) {
            insert(session, step, "");
        } else if (step.target().keyIsOnlyIndex() && !step.isVersioned() && step.suitsUpsertByKey()) {
            // It tries the insert first, and fires on any unique index.
            String set = step.updated().length > 0 ? "<updated:{name} = VALUES({name})>" : "<keys:{name} = {name}>";
            insert(session, step, sql(step, " ON DUPLICATE KEY UPDATE " + set).toString());
        } else if (step.action() == Action.UPDATE_ONLY) {
            update(session, step);
        } else if (GuardedUpdate.suits(step)) {
            String guarded = GuardedUpdate.of(step, sql(step, ""));
            for (List<Row> rows : chunks(session, step, ROWS_PER_INSERT)) {
                try {
                    insert(session, step.with(rows), guarded);
                } catch (SQLException e) {
                    if (MySqlVendor.ERRORS.classify(e) != Errors.Fault.RECORD) {
                        throw e;
                    }
                    // The error has undone only its own statement, and may be about a row that would not be stored.
                    lookUpAndWrite(session, step.with(rows));
                }
            }
        } else {
            lookUpAndWrite(session, step);
        }
    }

    private void lookUpAndWrite(Session session, Step step) throws SQLException {
        for (List<Row> rows : chunks(session, step, KEYS_PER_STATEMENT)) {
            upsert(session, step.with(rows));
        }
    }

    @Override
    public boolean judgesRows(Session session) {
        return true;
    }

    /** The table's own columns lend the values their types and collations. */
    @Override
    public BitSet meeting(Session session, Step rows, List<Expression> conditions) throws SQLException {
        String head = sql(
                        rows,
                        "SELECT s.n FROM (SELECT <columns:{name} AS c{n}>, 0 AS n FROM <table> WHERE FALSE UNION ALL VALUES ")
                .toString();
        String tail = sql(rows, ") s WHERE ").anyOf(conditions, "s.c{n}").toString();
        int[] columns = rows.columns();
        return session.places(rows, ROWS_PER_INSERT, mostBytes() / 2, chunk -> {
            StringBuilder query = new StringBuilder(head);
            for (int i = 0; i < chunk.size(); i++) {
                MySqlValues.appendRow(query.append(i == 0 ? "" : ",").append("/*!80019 ROW*/"), chunk.get(i), columns);
                query.insert(query.length() - 1, "," + i);
            }
            return session.query(query + tail, found -> found.getInt(1));
        });
    }

    /**
     * Inserts may move ahead of updates: under unique indexes that can only fail where one by one would not, and then
     * the rows go in order. Under triggers nothing moves.
     */
    private void upsert(Session session, Step step) throws SQLException {
        BitSet exists = existing(session, step);
        List<Row> rows = step.rows();
        if (step.target().constraints(step.present()) == Target.Constraints.ANY) {
            upsertInOrder(session, step, exists);
            return;
        }
        IntStream missing = IntStream.range(0, rows.size()).filter(i -> !exists.get(i));
        try {
            insert(session, step.with(missing.mapToObj(rows::get).toList()), "");
        } catch (SQLException e) {
            if (e.getErrorCode() != DUPLICATE_ENTRY || exists.isEmpty()) {
                throw e;
            }
            // The error undoes only its own statement, so some of the rows may be there now.
            upsertInOrder(session, step, existing(session, step));
            return;
        }
        update(session, step.with(exists.stream().mapToObj(rows::get).toList()));
    }

    private void upsertInOrder(Session session, Step step, BitSet exists) throws SQLException {
        List<Row> rows = step.rows();
        for (int start = 0, end; start < rows.size(); start = end) {
            end = exists.get(start) ? exists.nextClearBit(start) : exists.nextSetBit(start);
            end = end < 0 ? rows.size() : end;
            if (exists.get(start)) {
                update(session, step.with(rows.subList(start, end)));
            } else {
                insert(session, step.with(rows.subList(start, end)), "");
            }
        }
    }

    /** One look-up per key, so that the column's collation decides what matches. */
    private BitSet existing(Session session, Step step) throws SQLException {
        Sql lookUp = sql(step, " FROM <table>" + Sql.WHERE_KEY);
        String query = IntStream.range(0, step.rows().size())
                .mapToObj(i -> "SELECT " + i + lookUp)
                .collect(Collectors.joining(" UNION ALL "));
        BitSet exists = new BitSet();
        try (PreparedStatement statement = session.prepare(query)) {
            bind(statement, step.rows(), lookUp.parameters());
            Session.rows(statement, found -> found.getInt(1)).forEach(exists::set);
        }
        return exists;
    }

    private void insert(Session session, Step step, String onDuplicate) throws SQLException {
        String head = sql(step, Sql.INSERT) + " VALUES ";
        Sql row = sql(step, "(<columns:{value}>)");
        StringBuilder literals = new StringBuilder(head);
        for (List<Row> rows : chunks(session, step, ROWS_PER_INSERT)) {
            if (rows.size() >= LEAST_ROWS_AS_LITERALS) {
                literals.setLength(head.length());
                for (int i = 0; i < rows.size(); i++) {
                    MySqlValues.appendRow(i == 0 ? literals : literals.append(','), rows.get(i), row.parameters());
                }
                // Text in hexadecimal can outgrow a packet that would hold it as it is.
                if (literals.append(onDuplicate).length() <= mostBytes()) {
                    session.execute(literals.toString());
                    continue;
                }
            }
            together(session, List.of(rows), row, count -> head + row.times(count, ",") + onDuplicate);
        }
    }

    private void update(Session session, Step step) throws SQLException {
        if (step.updated().length > 0 && !step.rows().isEmpty()) {
            each(session, step, sql(step, Sql.UPDATE));
        }
    }

    private void delete(Session session, Step step) throws SQLException {
        if (step.isOrdered() || step.isVersioned()) {
            each(session, step, sql(step, Sql.DELETE));
            return;
        }
        boolean single = step.target().key().length == 1
                && step.target().match().expressions().isEmpty();
        Sql head = sql(step, single ? "DELETE FROM <table> WHERE <keys:{name}> IN (" : "DELETE FROM <table> WHERE (");
        Sql row = sql(step, single ? "<keys:{value}>" : "(<match:{name}:{value}>)");
        String separator = single ? "," : " OR ";
        List<List<Row>> chunks = chunks(session, step, KEYS_PER_STATEMENT);
        together(session, chunks, row, count -> head + row.times(count, separator) + ")");
    }

    @Override
    protected void bind(PreparedStatement statement, int place, Column column, @Nullable Object value)
            throws SQLException {
        Object sent = value == null ? null : MySqlValues.sent(column, value);
        if (sent == null) {
            statement.setNull(place, Types.NULL);
        } else if (sent instanceof Long number) {
            statement.setLong(place, number);
        } else if (sent instanceof BigDecimal number) {
            statement.setBigDecimal(place, number);
        } else if (sent instanceof Double number) {
            statement.setDouble(place, number);
        } else if (sent instanceof byte[] bytes) {
            statement.setBytes(place, bytes);
        } else {
            statement.setString(place, (String) sent);
        }
    }

    private List<List<Row>> chunks(Session session, Step step, int rows) {
        return session.chunks(
                step, Math.min(rows, MOST_PARAMETERS / step.present().cardinality()), mostBytes());
    }

    private long mostBytes() {
        return Math.min(Session.MOST_BYTES, ((MySqlCatalog) catalog()).packetBytes() * 3 / 4);
    }

    @Override
    public String columnType(ColumnType type, boolean inKey) {
        long length = Ddl.length(type, inKey);
        return switch (Ddl.family(type)) {
            case BOOLEAN -> "BOOLEAN";
            case NUMBER -> number((NumberType) type);
            case BINARY -> length > 0 && length <= 8000 ? "VARBINARY(" + length + ")" : "LONGBLOB";
            case DATE -> "DATE";
            case TIME -> "TIME" + Ddl.digits(type, 6);
            // TIMESTAMP ends in 2038, so an instant goes into DATETIME as its time in timeZone.
            case TIMESTAMP, INSTANT -> "DATETIME" + Ddl.digits(type, 6);
            case UUID -> "CHAR(36)";
            case JSON -> "JSON";
            case TEXT ->
                (length > 0 && length <= 4000 ? "VARCHAR(" + length + ")" : "LONGTEXT") + " CHARACTER SET utf8mb4"
                        + (inKey ? " COLLATE utf8mb4_bin" : "");
        };
    }

    private static String number(NumberType type) {
        return type.form() == NumberType.Form.FLOAT ? "FLOAT" : Ddl.bits(type) == 8 ? "TINYINT" : Ddl.number(type);
    }

    /** MODIFY drops whatever it does not repeat, so it repeats the server's own definition. */
    @Override
    public String widenColumn(Session session, Table table, Column column, String type) throws SQLException {
        String name = catalog().quote(column.name());
        try (PreparedStatement show = session.prepare("SHOW CREATE TABLE " + table.sql())) {
            Matcher line = Pattern.compile("(?m)^  (?:" + Pattern.quote(name) + "|\"?" + Pattern.quote(column.name())
                            + "\"?)" + " \\w+(?:\\([\\d,]+\\))?(.*?),?$")
                    .matcher(String.join("", Session.rows(show, row -> row.getString(2))));
            if (!line.find()) {
                throw new SQLException("the server does not show the column's definition");
            }
            return "ALTER TABLE " + table.sql() + " MODIFY " + name + " "
                    + type.replaceFirst(" (CHARACTER SET|UNSIGNED).*", "") + line.group(1);
        }
    }

    /** MySQL hands out the greatest id again, and MariaDB has a code of its own. */
    @Override
    protected boolean isIdentityExhausted(SQLException error, Step step) {
        return step.generated()
                .anyMatch(i -> error.getErrorCode() == 167
                        || (error.getErrorCode() == DUPLICATE_ENTRY
                                && String.valueOf(error.getMessage()).endsWith("PRIMARY'")
                                && step.target()
                                        .table()
                                        .primaryKey()
                                        .equals(List.of(step.target().column(i).name()))));
    }
}
