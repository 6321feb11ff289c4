package io.rdssink.dialect.mysql;

import io.rdssink.dialect.Capture;
import io.rdssink.dialect.Session;
import io.rdssink.format.Names;
import io.rdssink.format.Printable;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The binary log, of MySQL or of MariaDB. */
final class MySqlCapture extends Capture {
    private static final int LAST_YEAR = 2100;

    MySqlCapture() {
        super("mysql-cdc", "io.debezium.connector.mysql.MySqlConnector", 3306);
    }

    @Override
    public String url(Source source) {
        return "jdbc:mysql://" + source.host() + ":" + source.port() + "/";
    }

    @Override
    public Map<String, String> properties(Source source) {
        return Map.ofEntries(
                Map.entry("database.include.list", listed(either(source.database()))),
                Map.entry("table.include.list", listed(tables(source.database(), source.table()))),
                Map.entry(
                        "database.server.id",
                        String.valueOf(1_000_000
                                + Long.parseLong(Names.digest(source.reader()).substring(0, 7), 16))),
                // With no lock the snapshot is newer than its position, and the log makes up for that.
                Map.entry("snapshot.locking.mode", "none"),
                Map.entry("database.connectionTimeZone", "+00:00"),
                Map.entry("database.forceConnectionTimeZoneToSession", "true"),
                Map.entry("bigint.unsigned.handling.mode", "precise"),
                // It would move a year below 100 into our time.
                Map.entry("enable.time.adjuster", "false"),
                // The client's own reconnecting goes on in the middle of a transaction.
                Map.entry("connect.keep.alive", "false"),
                Map.entry("connect.keep.alive.interval.ms", "5000"));
    }

    @Override
    public void check(Session session, Source source, boolean resuming) throws SQLException {
        // Debezium would take BIGINT UNSIGNED for BIGINT.
        require(
                "i".toUpperCase(Locale.getDefault()).equals("I"),
                "Debezium misreads the names of types in this JVM's language; start Java with -Duser.language=en");
        Map<String, String> wanted = Map.of(
                "log_bin",
                "ON",
                "binlog_format",
                "ROW",
                "binlog_row_image",
                "FULL",
                "binlog_row_value_options",
                "",
                "log_bin_compress",
                "OFF");
        List<String> wrong = rows(session, "SHOW GLOBAL VARIABLES LIKE '%bin%'").stream()
                .filter(row -> !wanted.getOrDefault(row.get(0), row.get(1)).equalsIgnoreCase(row.get(1)))
                .map(row -> row.get(0) + "=" + wanted.get(row.get(0)))
                .toList();
        require(
                wrong.isEmpty(),
                "the server is not set up for capture; set " + String.join(" and ", wrong)
                        + " in its configuration, and restart it");
        String rights = rows(session, "SHOW GRANTS").stream()
                .map(row -> row.get(0))
                .filter(grant -> grant.contains(" ON *.* "))
                .collect(Collectors.joining());
        require(
                rights.contains("ALL PRIVILEGES")
                        || (rights.matches("(?s).*REPLICATION (SLAVE|REPLICA).*")
                                && rights.matches("(?s).*(REPLICATION CLIENT|BINLOG MONITOR|SUPER).*")),
                "the account cannot read the log; GRANT REPLICATION SLAVE, REPLICATION CLIENT ON *.* to it");
        matching(
                rows(
                        session,
                        "SELECT CONCAT(table_schema, '.', table_name) FROM information_schema.tables WHERE table_type <> 'VIEW'"),
                tables(source.database(), source.table()));
    }

    /** A snapshot takes each DATETIME through the JVM's zone, which moves a time that the zone skips. */
    @Override
    public void checkSnapshot(Session session, Source source) throws SQLException {
        ZoneRules rules = ZoneId.systemDefault().getRules();
        List<ZoneOffsetTransition> gaps = Stream.iterate(
                        rules.nextTransition(Instant.MIN),
                        change -> change != null && change.getDateTimeBefore().getYear() < LAST_YEAR,
                        change -> rules.nextTransition(change.getInstant()))
                .filter(ZoneOffsetTransition::isGap)
                .toList();
        if (gaps.isEmpty()) {
            return;
        }
        String days = gaps.stream()
                .flatMap(gap -> Stream.of(gap.getDateTimeBefore(), gap.getDateTimeAfter()))
                .map(time -> "DATE '" + time.toLocalDate() + "'")
                .distinct()
                .collect(Collectors.joining(", "));
        String within = gaps.stream()
                .map(gap -> "%1$s >= '" + gap.getDateTimeBefore() + "' AND %1$s < '" + gap.getDateTimeAfter() + "'")
                .collect(Collectors.joining(" OR "));
        Pattern wanted = Pattern.compile(tables(source.database(), source.table()), Pattern.CASE_INSENSITIVE);
        for (List<String> column : rows(
                session,
                "SELECT table_schema, table_name, column_name FROM information_schema.columns WHERE data_type = 'datetime'")) {
            List<String> quoted = column.stream().map(new MySqlCatalog()::quote).toList();
            require(
                    !wanted.matcher(column.get(0) + "." + column.get(1)).matches()
                            || rows(
                                            session,
                                            "SELECT 1 FROM " + quoted.get(0) + "." + quoted.get(1) + " WHERE DATE("
                                                    + quoted.get(2) + ") IN (" + days + ") AND ("
                                                    + within.formatted(quoted.get(2)) + ") LIMIT 1")
                                    .isEmpty(),
                    Printable.line(String.join(".", column))
                            + " holds a time that this JVM's zone skips, which a snapshot would move; start Java with -Duser.timezone=UTC");
        }
    }

    /** A system's zone has only a short name, such as CST, which several zones share. */
    @Override
    public ZoneId zone(Session session) throws SQLException {
        List<String> found = rows(
                        session,
                        "SELECT IF(@@time_zone = 'SYSTEM', @@system_time_zone, @@time_zone), TIMESTAMPDIFF(SECOND, UTC_TIMESTAMP(), NOW())")
                .get(0);
        if (found.get(0).matches("UTC|[+-]\\d\\d:\\d\\d")
                || (found.get(0).contains("/") && ZoneId.getAvailableZoneIds().contains(found.get(0)))) {
            return ZoneId.of(found.get(0));
        }
        ZoneId own = ZoneId.systemDefault();
        require(
                own.getRules().getOffset(Instant.now()).getTotalSeconds() == Integer.parseInt(found.get(1)),
                "the server's time zone has no full name; give it as server-time-zone, such as Asia/Shanghai");
        return own;
    }

    @Override
    public boolean beatsWhenIdle() {
        return true;
    }

    /** MariaDB's log has events of its own, and so a connector of its own. */
    @Override
    public Map<String, String> propertiesFor(Session session) throws SQLException {
        return rows(session, "SELECT VERSION()").get(0).get(0).contains("MariaDB")
                ? Map.of(
                        "connector.class",
                        "io.debezium.connector.mariadb.MariaDbConnector",
                        "database.timezone",
                        "+00:00",
                        "database.preserveInstants",
                        "true")
                // Only the binary protocol has all the digits of a FLOAT.
                : Map.of("database.useCursorFetch", "true", "snapshot.fetch.size", "2000");
    }
}
