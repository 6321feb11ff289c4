package io.rdssink.dsl;

/**
 * Starts a sink's endpoint, to be used wherever Camel takes one:
 *
 * <pre>{@code from("kafka:orders").to(sqlServer("dbo.orders").primaryKey("id").flushInterval(ofSeconds(1)));}</pre>
 */
public final class RdsSinks {
    private RdsSinks() {}

    public static RdsSinkBuilder sqlServer(String tableName) {
        return new RdsSinkBuilder("sqlserver", tableName);
    }

    public static RdsSinkBuilder oracle(String tableName) {
        return new RdsSinkBuilder("oracle", tableName);
    }

    /** For MariaDB too. */
    public static RdsSinkBuilder mySql(String tableName) {
        return new RdsSinkBuilder("mysql", tableName);
    }

    public static RdsSinkBuilder postgreSql(String tableName) {
        return new RdsSinkBuilder("postgresql", tableName);
    }

    public static RdsSinkBuilder h2(String tableName) {
        return new RdsSinkBuilder("h2", tableName);
    }

    /** Reads the dialect off the URL. */
    public static RdsSinkBuilder jdbc(String tableName) {
        return new RdsSinkBuilder("jdbc", tableName);
    }
}
