package io.rdssink.dialect.sqlserver;

import io.rdssink.batch.Step;
import io.rdssink.dialect.Ddl;
import io.rdssink.dialect.Dialect;
import io.rdssink.dialect.Session;
import io.rdssink.dialect.Sql;
import io.rdssink.dialect.TimeLiterals;
import io.rdssink.table.Action;
import io.rdssink.table.Column;
import io.rdssink.table.Expression;
import io.rdssink.table.Row;
import io.rdssink.table.Table;
import io.rdssink.type.BinaryType;
import io.rdssink.type.BooleanType;
import io.rdssink.type.ColumnType;
import io.rdssink.type.NumberType;
import io.rdssink.type.SpecialType;
import io.rdssink.type.XmlText;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.sql.Statement;
import java.sql.Types;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * SQL Server: an update and then an insert of what is missing, under locks that keep other writers off those keys.
 * Unlike MERGE, this also runs on Babelfish. JDBC batches are not used, because the driver drops an error that follows
 * a trigger's row count.
 */
final class SqlServerDialect extends Dialect {
    /** The server takes 2,100, of which the driver uses up to three. */
    private static final int MOST_PARAMETERS = 2_097;

    private static final int MOST_ROWS = 1_000;
    private static final int STATEMENTS_PER_TRIP = 100;
    private static final int LEAST_ROWS_TO_STAGE = 800;
    private static final String LOCKED = " WITH (UPDLOCK, SERIALIZABLE)";

    SqlServerDialect() {
        super(new SqlServerCatalog());
    }

    /**
     * A trigger, or the server, may end a transaction unasked. The next statement then opens another, and the driver would
     * commit that half. Ours is nested three deep, which a new one is not, even after a BEGIN of the trigger's.
     */
    @Override
    public void begin(Session session) throws SQLException {
        session.execute("IF @@TRANCOUNT < 3 BEGIN TRANSACTION; ".repeat(3));
    }

    @Override
    public void beforeCommit(Session session) throws SQLException {
        // Not prepared: a statement with a scope of its own may not change the depth.
        try (Statement statement = session.connection().createStatement()) {
            statement.setQueryTimeout(session.timeoutSeconds());
            ResultSet depth = statement.executeQuery(
                    "SELECT @@TRANCOUNT; IF @@TRANCOUNT = 3 BEGIN COMMIT TRANSACTION; COMMIT TRANSACTION; END");
            boolean same = depth.next() && depth.getInt(1) == 3 && !depth.next();
            Session.drain(statement, statement.getMoreResults());
            if (!same) {
                throw new SQLTransactionRollbackException(
                        "the transaction was ended or nested before its commit, as by a trigger", "40000");
            }
        }
    }

    /** The setting ends with the statement's scope. */
    @Override
    public String counted(String update) {
        return "SET NOCOUNT OFF; " + update;
    }

    @Override
    protected void send(Session session, Step step) throws SQLException {
        if (step.isOrdered() || step.action() == Action.TRUNCATE) {
            oneByOne(session, step);
            return;
        }
        for (List<Row> rows : session.chunks(step, Integer.MAX_VALUE, Long.MAX_VALUE)) {
            if (rows.size() >= LEAST_ROWS_TO_STAGE && SqlServerStage.isPossible(session)) {
                staged(session, step.with(rows));
            } else {
                fromValues(session, step.with(rows));
            }
        }
    }

    @Override
    public boolean judgesRows(Session session) throws SQLException {
        return SqlServerStage.isPossible(session);
    }

    @Override
    public BitSet meeting(Session session, Step rows, List<Expression> conditions) throws SQLException {
        return session.places(rows, Integer.MAX_VALUE, Long.MAX_VALUE, chunk -> {
            session.execute(SqlServerStage.create(rows));
            SqlServerStage.fill(session, rows.with(chunk));
            List<Integer> places;
            try (PreparedStatement query =
                    session.prepare(sql(rows, "SELECT s.n FROM " + SqlServerStage.TABLE + " s WHERE ")
                            .anyOf(conditions, "{source}")
                            .toString())) {
                places = Session.rows(query, found -> found.getInt(1));
            }
            session.execute(SqlServerStage.DROP);
            return places;
        });
    }

    private void oneByOne(Session session, Step step) throws SQLException {
        String insert = Sql.INSERT + " VALUES (<columns:{value}>)";
        boolean updates = step.updated().length > 0;
        String template = switch (step.action()) {
            case TRUNCATE -> Sql.truncate(step);
            case DELETE -> Sql.DELETE + ";";
            case APPEND -> insert + ";";
            case UPDATE_ONLY -> Sql.UPDATE + ";";
            case UPSERT, INSERT_MISSING ->
                "IF NOT EXISTS (SELECT 1 FROM <table>" + LOCKED + Sql.WHERE_KEY + ") " + insert
                        + (updates ? " ELSE " + Sql.UPDATE : "") + ";";
        };
        Sql row = sql(step, template);
        if (step.action() == Action.TRUNCATE) {
            together(session, List.of(step.rows().subList(0, 1)), row, count -> row.toString());
        } else if (updates || step.action() != Action.UPDATE_ONLY) {
            int most = Math.min(STATEMENTS_PER_TRIP, MOST_PARAMETERS / row.parameters().length);
            List<List<Row>> chunks = session.chunks(step, most, Session.MOST_BYTES);
            together(session, chunks, row, count -> withIdentity(step, row.times(count, " ")));
        }
    }

    /** Runs a statement, given as a function of its source of rows, which must have these columns. */
    private interface Runner {
        void run(int[] columns, UnaryOperator<String> statement) throws SQLException;
    }

    private void asSet(Step step, Runner runner) throws SQLException {
        String join = " JOIN <?> ON <match:t.{name}:s.c{n}><notNewer:AND:t.{name}:s.c{n}>";
        if (step.action() == Action.DELETE) {
            String delete = "DELETE t FROM <table> t" + join;
            runner.run(step.columns(), source -> sql(step, delete, source).toString());
        }
        if (step.updated().length > 0) {
            String update = "UPDATE t SET <updated:{name} = s.c{n}> FROM <table> t" + LOCKED + join;
            runner.run(
                    Sql.keyAndUpdated(step), source -> sql(step, update, source).toString());
        }
        if (step.action().inserts()) {
            String missing = " WHERE NOT EXISTS (SELECT 1 FROM <table> t" + LOCKED + " WHERE <match:t.{name}:s.c{n}>)";
            // Only ORDER BY makes identities follow the rows' order.
            String insert =
                    Sql.INSERT + " SELECT <columns:s.c{n}> FROM <?>" + (step.action() == Action.APPEND ? "" : missing)
                            + (step.target().numbersRows() ? " ORDER BY s.n;" : ";");
            runner.run(
                    step.columns(),
                    source -> withIdentity(step, sql(step, insert, source).toString()));
        }
    }

    private void fromValues(Session session, Step step) throws SQLException {
        asSet(step, (columns, statement) -> {
            Sql row = sql(step, "").list(columns, "{value}", ", ");
            Sql end = sql(step, ") s (n, ").list(columns, "c{n}", ", ").add(")");
            int most = Math.min(MOST_ROWS, MOST_PARAMETERS / columns.length);
            IntFunction<String> values = count -> IntStream.range(0, count)
                    .mapToObj(i -> "(" + i + ", " + row + ")")
                    .collect(Collectors.joining(", ", "(VALUES ", end.toString()));
            List<List<Row>> chunks = session.chunks(step, most, Session.MOST_BYTES);
            together(session, chunks, row, count -> statement.apply(values.apply(count)));
        });
    }

    /** The parameter makes the driver run each statement in a scope of its own, which IDENTITY_INSERT relies on. */
    void fromStage(Session session, Step step) throws SQLException {
        asSet(step, (columns, statement) -> {
            Sql source = sql(step, "(SELECT s.n, ").list(columns, "{source} AS c{n}", ", ");
            String sql = statement.apply(source + " FROM " + SqlServerStage.TABLE + " s WHERE s.n >= ?) s");
            try (PreparedStatement prepared = session.prepare(sql, 0)) {
                Session.drain(prepared, prepared.execute());
            }
        });
    }

    /** If anything fails, the rollback takes the stage with it. */
    private void staged(Session session, Step step) throws SQLException {
        session.execute(SqlServerStage.create(step));
        SqlServerStage.fill(session, step);
        fromStage(session, step);
        session.execute(SqlServerStage.DROP);
    }

    /** A prepared statement is a scope of its own, so the setting ends with it even if the statement fails. */
    private static String withIdentity(Step step, String statements) {
        String setting = "SET IDENTITY_INSERT " + step.target().table().sql();
        return step.action().inserts() && Sql.carriesIdentity(step)
                ? setting + " ON; " + statements + " " + setting + " OFF;"
                : statements;
    }

    @Override
    protected void bind(PreparedStatement statement, int place, Column column, @Nullable Object value)
            throws SQLException {
        Object bound = bound(column, value);
        if (bound == null) {
            statement.setNull(place, boundType(column.type()));
        } else if (bound instanceof String text) {
            statement.setNString(place, text);
        } else {
            statement.setObject(place, bound);
        }
    }

    /** Decimals and times go as text, so that a parameter's declared type never depends on its value. */
    static @Nullable Object bound(Column column, @Nullable Object value) {
        if (value == null
                || value instanceof Long
                || value instanceof Boolean
                || value instanceof Double
                || value instanceof byte[]) {
            return value;
        } else if (value instanceof Float single) {
            return single.doubleValue();
        }
        // The server keeps no XML declaration, and refuses one that names an encoding other than UTF-16.
        return Ddl.is(column.type(), SpecialType.Form.XML) ? XmlText.withoutDeclaration(text(value)) : text(value);
    }

    static int boundType(ColumnType type) {
        if (type instanceof NumberType number && number.form() != NumberType.Form.DECIMAL) {
            return number.form() == NumberType.Form.INTEGER ? Types.BIGINT : Types.DOUBLE;
        }
        return type instanceof BooleanType ? Types.BIT : type instanceof BinaryType ? Types.VARBINARY : Types.NVARCHAR;
    }

    /** With the T, a timestamp is read the same way in every language setting. */
    static String text(Object value) {
        if (value instanceof BigDecimal number) {
            return number.toPlainString();
        } else if (value instanceof LocalTime time) {
            return sevenDigits(TimeLiterals.time(time));
        } else if (value instanceof LocalDateTime time) {
            return sevenDigits(TimeLiterals.timestamp(time, 'T'));
        } else if (value instanceof OffsetDateTime time) {
            return text(time.toLocalDateTime()) + TimeLiterals.offset(time.getOffset());
        }
        return value.toString();
    }

    private static String sevenDigits(String time) {
        int point = time.indexOf('.');
        return point < 0 ? time : time.substring(0, Math.min(time.length(), point + 8));
    }

    @Override
    public String columnType(ColumnType type, boolean inKey) {
        long length = Ddl.length(type, inKey);
        return switch (Ddl.family(type)) {
            case BOOLEAN -> "BIT";
            case NUMBER ->
                ((NumberType) type).form() == NumberType.Form.DOUBLE ? "FLOAT" : Ddl.number((NumberType) type);
            case BINARY -> "VARBINARY(" + (length > 0 && length <= 8000 ? length : "MAX") + ")";
            case DATE -> "DATE";
            case TIME -> "TIME" + Ddl.digits(type, 7);
            case TIMESTAMP -> "DATETIME2" + Ddl.digits(type, 7);
            case INSTANT -> "DATETIMEOFFSET" + Ddl.digits(type, 7);
            case UUID -> "UNIQUEIDENTIFIER";
            case JSON, TEXT -> "NVARCHAR(" + (length > 0 && length <= 4000 ? length : "MAX") + ")";
        };
    }

    @Override
    public String cast(String columnType) {
        return "CAST(? AS " + columnType + ")";
    }

    /** With no word on them, the column would lose its collation and take NULL. Babelfish takes neither, and keeps the second. */
    @Override
    public String widenColumn(Session session, Table table, Column column, String type) throws SQLException {
        Matcher collation =
                Pattern.compile(" COLLATE (?!bbf_unicode_cp1_ci_as)\\w+").matcher(column.cast());
        String nulls = SqlServerCatalog.version(session).contains("Babelfish")
                ? ""
                : column.nullable() ? " NULL" : " NOT NULL";
        // Text with no Unicode stays so.
        String own = column.type().name().startsWith("N") ? type : type.replace("NVARCHAR", "VARCHAR");
        return "ALTER TABLE " + table.sql() + " ALTER COLUMN " + catalog().quote(column.name()) + " " + own
                + (collation.find() ? collation.group() : "") + nulls;
    }
}
