package io.rdssink.testing;

import static org.awaitility.Awaitility.await;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** PostgreSQL from Maven artifacts. It refuses to run as root, so the library then gives it a user namespace. */
final class PostgresServer implements Server.Embedded {
    private final Path home = Files.createTempDirectory("rdssink-postgres");
    private final Path data = home.resolve("data");
    private final int port = Server.freePort();
    private EmbeddedPostgres postgres;

    PostgresServer() throws IOException, SQLException {
        start();
        try (Connection connection = postgres.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE ROLE " + USER + " LOGIN SUPERUSER PASSWORD '" + PASSWORD + "'");
        }
    }

    @Override
    public String url() {
        return "jdbc:postgresql://" + HOST + ":" + port + "/postgres";
    }

    @Override
    public void start() throws IOException {
        if (postgres != null) {
            return;
        }
        Redirect log = Redirect.appendTo(home.resolve("server.log").toFile());
        postgres = EmbeddedPostgres.builder()
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setRegisterShutdownHook(false)
                .setPort(port)
                .setServerConfig("listen_addresses", HOST)
                .setServerConfig("unix_socket_directories", "''")
                // The library turns this off, and a crash would then lose rows that were committed.
                .setServerConfig("synchronous_commit", "on")
                .setServerConfig("wal_level", "logical")
                .setServerConfig("max_wal_senders", "4")
                .setOutputRedirector(log)
                .setErrorRedirector(log)
                .setPGStartupWait(Duration.ofMinutes(2))
                .start();
    }

    @Override
    public void crash() throws IOException {
        if (postgres == null) {
            return;
        }
        Path pidFile = data.resolve("postmaster.pid");
        ProcessHandle postmaster = ProcessHandle.of(
                        Long.parseLong(Files.readAllLines(pidFile).get(0).strip()))
                .orElseThrow();
        // Each session is a process of its own, and would outlive the postmaster.
        List<ProcessHandle> processes =
                Stream.concat(Stream.of(postmaster), postmaster.descendants()).toList();
        processes.forEach(ProcessHandle::destroyForcibly);
        await().atMost(Duration.ofSeconds(30)).until(() -> processes.stream().allMatch(PostgresServer::ended));
        Files.delete(pidFile);
        release();
    }

    /** An orphan that nobody has reaped yet still counts as alive, but has no command any more. */
    private static boolean ended(ProcessHandle process) {
        return !process.isAlive() || process.info().command().isEmpty();
    }

    private void release() throws IOException {
        if (postgres != null) {
            postgres.close();
            postgres = null;
        }
    }

    @Override
    public void stop() throws IOException {
        release();
        Server.deleteTree(home);
    }
}
