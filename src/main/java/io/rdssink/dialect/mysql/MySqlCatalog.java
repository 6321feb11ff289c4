package io.rdssink.dialect.mysql;

import io.rdssink.dialect.Catalog;
import io.rdssink.dialect.Session;
import io.rdssink.format.ConfigurationException;
import io.rdssink.format.EnumTypes;
import io.rdssink.format.Printable;
import io.rdssink.table.Column;
import io.rdssink.table.Table;
import io.rdssink.type.BinaryType;
import io.rdssink.type.ColumnType;
import io.rdssink.type.NumberType;
import io.rdssink.type.SpecialType;
import io.rdssink.type.TextType;
import io.rdssink.type.TimeType;
import io.rdssink.type.TimeType.Form;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** MySQL's and MariaDB's {@code information_schema}. It shows triggers only to an account with the TRIGGER right. */
final class MySqlCatalog extends Catalog {

    private static final String FIRST = "0000-01-01T00:00";
    private static final String LAST = "9999-12-31T23:59:59.999999";
    private static final String FIND =
            "SELECT TABLE_SCHEMA, TABLE_NAME FROM information_schema.TABLES WHERE LOWER(TABLE_SCHEMA) = LOWER(COALESCE(?, DATABASE())) AND LOWER(TABLE_NAME) = LOWER(?)";

    private static final String COLUMNS = """
                SELECT COLUMN_NAME, DATA_TYPE, COLUMN_TYPE, IS_NULLABLE, COLUMN_DEFAULT, EXTRA, CHARACTER_MAXIMUM_LENGTH,
                  NUMERIC_PRECISION, NUMERIC_SCALE, DATETIME_PRECISION, CHARACTER_SET_NAME, @@character_set_client, GENERATION_EXPRESSION, @@sql_mode, CHARACTER_OCTET_LENGTH
                FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? ORDER BY ORDINAL_POSITION""";

    /** Only MySQL from 8.0.13 has indexes on expressions, and reads what stands in this kind of comment. */
    private static final String INDEXES = """
        SELECT INDEX_NAME, INDEX_NAME = 'PRIMARY', COLUMN_NAME, COALESCE(/*!80013 EXPRESSION, */ NULL), NULL,
          CASE WHEN SUB_PART IS NULL THEN 'UNIQUE' ELSE 'OTHER' END
        FROM information_schema.STATISTICS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND NON_UNIQUE = 0 ORDER BY INDEX_NAME, SEQ_IN_INDEX""";

    private static final String PARTITIONING = """
        SELECT DISTINCT CONCAT_WS(',', PARTITION_EXPRESSION, SUBPARTITION_EXPRESSION) FROM information_schema.PARTITIONS
        WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?""";
    private static final String TRAITS = """
                SELECT CASE CONSTRAINT_TYPE WHEN 'CHECK' THEN 'CHECK' ELSE 'REFERS' END FROM information_schema.TABLE_CONSTRAINTS
                  WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND CONSTRAINT_TYPE IN ('CHECK', 'FOREIGN KEY')
                UNION ALL SELECT CASE WHEN TABLE_NAME = REFERENCED_TABLE_NAME THEN 'REFERS_TO_ITSELF' ELSE 'REFERRED_TO' END
                  FROM information_schema.REFERENTIAL_CONSTRAINTS WHERE UNIQUE_CONSTRAINT_SCHEMA = ? AND REFERENCED_TABLE_NAME = ?
                UNION ALL SELECT 'UNREADABLE' FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND PRIVILEGES NOT LIKE '%select%'
                UNION ALL SELECT 'TRIGGER' FROM information_schema.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = ? AND EVENT_OBJECT_TABLE = ?
                UNION ALL SELECT CASE TABLE_TYPE WHEN 'VIEW' THEN 'VIEW' WHEN 'SYSTEM VERSIONED' THEN 'HISTORY' ELSE 'CHECK' END FROM information_schema.TABLES
                  WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND (TABLE_TYPE IN ('VIEW', 'SYSTEM VERSIONED') OR CREATE_OPTIONS LIKE '%partitioned%')
                UNION ALL SELECT 'CHECK' FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND EXTRA LIKE '% GENERATED%'""";

    private final MySqlCharsets charsets = new MySqlCharsets();
    private volatile long packetBytes = 1 << 20;

    MySqlCatalog() {
        super("`", "`", new Queries(FIND, COLUMNS, INDEXES, PARTITIONING, TRAITS));
    }

    /** The server's {@code max_allowed_packet}, as last read. */
    long packetBytes() {
        return packetBytes;
    }

    @Override
    public Table describe(Session session, String schema, String name) throws SQLException {
        String sql = """
                SELECT @@max_allowed_packet, e.TRANSACTIONS, t.ENGINE FROM information_schema.TABLES t
                LEFT JOIN information_schema.ENGINES e ON e.ENGINE = t.ENGINE WHERE t.TABLE_SCHEMA = ? AND t.TABLE_NAME = ?""";
        query(session, sql, schema, name, row -> {
                    if ("NO".equals(row.getString(2))) {
                        throw new ConfigurationException("Table " + Printable.quoted(name) + " uses the engine "
                                + row.getString(3) + ", which cannot roll back a failed batch; change it to InnoDB");
                    }
                    return row.getLong(1);
                })
                .forEach(bytes -> packetBytes = bytes);
        return super.describe(session, schema, name);
    }

    @Override
    protected Column column(ResultSet row) throws SQLException {
        String extra = row.getString(6).toLowerCase(Locale.ROOT);
        String fallback = row.getString(5);
        Column.Fill fill = extra.contains("auto_increment")
                ? Column.Fill.IDENTITY
                : extra.contains(" generated")
                        ? Column.Fill.COMPUTED
                        : "".equals(fallback) ? Column.Fill.CONSTANT : Column.Fill.ofDefault(fallback);
        return new Column(
                row.getString(1),
                type(row),
                row.getString(4).equals("YES"),
                fill,
                "?",
                fill == Column.Fill.COMPUTED ? formula(row.getString(13)) : fallback);
    }

    /** MySQL lists a literal with its character set and with a backslash before each quote. */
    @Override
    protected @Nullable String formula(@Nullable String listed) {
        return listed != null && listed.matches("(?s)[^']*\\\\'.*") ? listed.replaceAll("\\\\(.)", "$1") : listed;
    }

    private ColumnType type(ResultSet row) throws SQLException {
        String kind = row.getString(2).toLowerCase(Locale.ROOT);
        String declared = row.getString(3);
        String name = declared.toUpperCase(Locale.ROOT).replaceFirst("(?<=INT)\\(\\d+\\)", "");
        boolean unsigned = name.contains("UNSIGNED");
        BigDecimal least = unsigned ? BigDecimal.ZERO : null;
        long length = row.getLong(7);
        int digits = row.getInt(10);
        return switch (kind) {
            case "tinyint" -> NumberType.integer(name, 8, unsigned);
            case "smallint" -> NumberType.integer(name, 16, unsigned);
            case "mediumint" -> NumberType.integer(name, 24, unsigned);
            case "int" -> NumberType.integer(name, 32, unsigned);
            case "bigint" -> NumberType.integer(name, 64, unsigned);
            case "year" -> NumberType.digits("YEAR", 4).within(BigDecimal.valueOf(1901), BigDecimal.valueOf(2155));
            case "decimal" ->
                NumberType.decimal(name, row.getInt(8), row.getInt(9)).within(least, null);
            case "float", "double" ->
                row.getObject(9) == null
                        ? NumberType.floating(name, kind.equals("float"), false).within(least, null)
                        : new NumberType(
                                name,
                                kind.equals("float") ? NumberType.Form.FLOAT : NumberType.Form.DOUBLE,
                                row.getInt(8),
                                row.getInt(9),
                                least,
                                null,
                                false);
            case "char", "varchar" -> text(name, length, TextType.Unit.CHARACTERS, row);
            case "tinytext", "text", "mediumtext", "longtext" -> text(name, row.getLong(15), TextType.Unit.BYTES, row);
            case "binary" -> new BinaryType(name, length, true);
            case "varbinary", "tinyblob", "blob", "mediumblob", "longblob" -> new BinaryType(name, length, false);
            case "date" -> withZeros(TimeType.of(name, Form.DATE, 0).within(FIRST, LAST), row);
            case "time" -> TimeType.of(name, Form.SPAN, digits);
            case "datetime" ->
                withZeros(TimeType.of(name, Form.TIMESTAMP, digits).within(FIRST, LAST), row);
            case "timestamp" ->
                withZeros(
                        TimeType.of(name, Form.INSTANT, digits)
                                .within("1970-01-01T00:00:01", "2106-02-07T06:28:15.999999"),
                        row);
            case "bit" -> new SpecialType(name, SpecialType.Form.BITS, row.getInt(8), List.of());
            case "enum", "set" ->
                new SpecialType(
                        kind.toUpperCase(Locale.ROOT),
                        kind.equals("set") ? SpecialType.Form.SET : SpecialType.Form.ENUM,
                        0,
                        EnumTypes.members(declared.replace("\\\\", "\\")));
            case "geometry",
                    "point",
                    "linestring",
                    "polygon",
                    "multipoint",
                    "multilinestring",
                    "multipolygon",
                    "geometrycollection",
                    "geomcollection" -> new SpecialType(name, SpecialType.Form.GEOMETRY);
            // MariaDB lists its JSON as longtext.
            case "json" -> new SpecialType(name, SpecialType.Form.JSON_OF_DOUBLES);
            case "uuid" -> new SpecialType(name, SpecialType.Form.UUID);
            default -> new SpecialType(name, SpecialType.Form.OTHER);
        };
    }

    private static TimeType withZeros(TimeType type, ResultSet row) throws SQLException {
        String mode = row.getString(14);
        TimeType zero = mode.contains("NO_ZERO_DATE") ? type : type.with(TimeType.Extra.ZERO_DATE);
        return mode.contains("NO_ZERO_IN_DATE") || type.form() == Form.INSTANT
                ? zero
                : zero.with(TimeType.Extra.ZERO_IN_DATE);
    }

    private TextType text(String name, long length, TextType.Unit unit, ResultSet row) throws SQLException {
        return charsets.text(
                name,
                length,
                unit,
                Objects.requireNonNullElse(row.getString(11), "utf8mb4"),
                row.getString(12),
                row.getStatement().getConnection());
    }

    @Override
    protected String foreignKeysQuery() {
        return """
            SELECT CONSTRAINT_NAME, 1, COLUMN_NAME, REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME, REFERENCED_COLUMN_NAME, ORDINAL_POSITION
            FROM information_schema.KEY_COLUMN_USAGE WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND REFERENCED_TABLE_NAME IS NOT NULL
            UNION ALL SELECT CONCAT_WS('.', TABLE_SCHEMA, TABLE_NAME, CONSTRAINT_NAME), 0, REFERENCED_COLUMN_NAME, TABLE_SCHEMA, TABLE_NAME, COLUMN_NAME, ORDINAL_POSITION
            FROM information_schema.KEY_COLUMN_USAGE WHERE REFERENCED_TABLE_SCHEMA = ? AND REFERENCED_TABLE_NAME = ? ORDER BY 1, 2, 7""";
    }

    /** Only MariaDB lists a check's table, and only MySQL makes its name unique in the schema. */
    @Override
    protected String checksQuery() {
        return """
            SELECT CHECK_CLAUSE FROM information_schema.CHECK_CONSTRAINTS /*!80016 NATURAL JOIN information_schema.TABLE_CONSTRAINTS */
            WHERE CONSTRAINT_SCHEMA = ? AND TABLE_NAME = ?""";
    }
}
