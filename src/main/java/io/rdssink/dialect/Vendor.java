package io.rdssink.dialect;

import io.rdssink.table.ConfigurationException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The databases, with the names that select them. */
public enum Vendor {
    SQLSERVER("com.microsoft.sqlserver.jdbc.SQLServerDriver", "com.microsoft.sqlserver:mssql-jdbc", "sqlserver"),
    ORACLE("oracle.jdbc.OracleDriver", "com.oracle.database.jdbc:ojdbc11", "oracle"),
    MYSQL("com.mysql.cj.jdbc.Driver", "com.mysql:mysql-connector-j", "mysql", "mariadb", "rds"),
    POSTGRESQL("org.postgresql.Driver", "org.postgresql:postgresql", "postgresql"),
    H2("org.h2.Driver", "com.h2database:h2", "h2");

    private final String driver;
    private final String dependency;

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> names;

    Vendor(String driver, String dependency, String... names) {
        this.driver = driver;
        this.dependency = dependency;
        this.names = List.of(names);
    }

    public static List<String> allNames() {
        return Arrays.stream(values()).flatMap(vendor -> vendor.names.stream()).toList();
    }

    public static Optional<Vendor> named(String name) {
        return Arrays.stream(values())
                .filter(vendor -> vendor.names.contains(name.toLowerCase(Locale.ROOT)))
                .findFirst();
    }

    /** Reads the vendor off a JDBC URL, also one behind a wrapping driver such as {@code jdbc:otel:mysql:}. */
    public static Vendor ofUrl(String url) {
        return Arrays.stream(url.split(":", 4))
                .skip(1)
                .limit(2)
                .flatMap(part -> named(part).stream())
                .filter(vendor -> url.regionMatches(true, 0, "jdbc:", 0, 5))
                .findFirst()
                .orElseThrow(
                        () -> new ConfigurationException(
                                "url must start with jdbc:sqlserver:, jdbc:oracle:, jdbc:mysql:, jdbc:mariadb:, jdbc:postgresql: or jdbc:h2:"));
    }

    String driver() {
        return driver;
    }

    String dependency() {
        return dependency;
    }

    @Override
    public String toString() {
        return names.get(0);
    }
}
