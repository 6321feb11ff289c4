package io.rdssink.testing;

import static org.junit.jupiter.api.Assumptions.abort;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/**
 * The databases that tests run on. Each starts on first use, once per JVM, and stops when the JVM exits.
 *
 * <ul>
 *   <li>{@code -Drdssink.it.engines=MARIADB,H2} narrows the list.
 *   <li>{@code -Drdssink.it.sqlserver.url=...}, with {@code .user} and {@code .password}, replaces an engine by a
 *       server that is already running. So do {@code oracle}, {@code mysql}, {@code postgresql} and the other names.
 * </ul>
 */
public enum Engine {
    MARIADB("mysql"),
    POSTGRESQL("postgresql"),
    H2("h2"),
    /** H2 in Oracle mode, which is sent the Oracle dialect's own statements. */
    H2_ORACLE("oracle"),
    SQLSERVER("sqlserver"),
    ORACLE("oracle"),
    MYSQL("mysql");

    private final String dialect;

    Engine(String dialect) {
        this.dialect = dialect;
    }

    /** The name that follows {@code rdssink:} in a URI. */
    public String dialect() {
        return dialect;
    }

    /** The running database. Where this engine is not to be had, the calling test is skipped with the reason. */
    public Database database() {
        whyUnavailable().ifPresent(reason -> abort(reason));
        return Database.of(this);
    }

    /** Why this engine cannot be used in this run; empty if it can. Starts nothing. */
    public Optional<String> whyUnavailable() {
        String chosen = System.getProperty("rdssink.it.engines", "");
        if (!chosen.isBlank()
                && Arrays.stream(chosen.split(",", -1))
                        .map(name -> valueOf(name.strip().toUpperCase(Locale.ROOT)))
                        .noneMatch(this::equals)) {
            return Optional.of(this + " is not in -Drdssink.it.engines");
        }
        boolean needsDocker = this == SQLSERVER || this == ORACLE || this == MYSQL;
        if (needsDocker && System.getProperty(property("url")) == null && !ContainerServer.dockerExists()) {
            return Optional.of(this + " needs Docker or -D" + property("url"));
        }
        return Optional.empty();
    }

    Server start() throws Exception {
        String url = System.getProperty(property("url"));
        if (url != null) {
            return new Server.Given(
                    url, System.getProperty(property("user"), ""), System.getProperty(property("password"), ""));
        }
        return switch (this) {
            case MARIADB -> new MariaDbServer();
            case POSTGRESQL -> new PostgresServer();
            case H2 -> new Server.Given("jdbc:h2:mem:plain;DB_CLOSE_DELAY=-1", Server.USER, Server.PASSWORD);
            case H2_ORACLE ->
                new Server.Given("jdbc:h2:mem:oracle;MODE=Oracle;DB_CLOSE_DELAY=-1", Server.USER, Server.PASSWORD);
            case SQLSERVER -> ContainerServer.sqlServer();
            case ORACLE -> ContainerServer.oracle();
            case MYSQL -> ContainerServer.mysql();
        };
    }

    private String property(String suffix) {
        return "rdssink.it." + name().toLowerCase(Locale.ROOT) + "." + suffix;
    }
}
