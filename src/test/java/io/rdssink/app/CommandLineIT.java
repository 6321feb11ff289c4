package io.rdssink.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Database;
import io.rdssink.testing.Engine;
import io.rdssink.testing.Jar;
import io.rdssink.testing.Proxy;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Help, version, and what the jar says and returns when it cannot start. */
class CommandLineIT {
    private Jar jar;

    @BeforeEach
    void createFolder(@TempDir Path folder) {
        jar = new Jar(folder).write("rows.json", "{\"id\":1,\"v\":\"a\"}\n");
    }

    @AfterEach
    void killJar() {
        jar.close();
    }

    @Test
    void helpListsTheCommands() throws Exception {
        Jar.Run run = jar.run("--help");

        assertThat(run.exitStatus()).isZero();
        assertThat(run.standardOutput()).contains("run", "load", "--version");
    }

    @Test
    void versionPrintsTheVersion() throws Exception {
        Jar.Run run = jar.run("--version");

        assertThat(run.exitStatus()).isZero();
        assertThat(run.standardOutput()).containsPattern("\\d+\\.\\d+\\.\\d+");
    }

    @Test
    void anUnknownFlagIsBadUsage() throws Exception {
        Jar.Run run = jar.run("--frobnicate");

        assertThat(run.exitStatus()).isEqualTo(2);
        assertThat(run.output()).contains("--frobnicate").doesNotContain("\tat ");
    }

    @Test
    void loadWithoutArgumentsIsBadUsage() throws Exception {
        Jar.Run run = jar.run("load");

        assertThat(run.exitStatus()).isEqualTo(2);
        assertThat(run.output()).contains("URI").doesNotContain("\tat ");
    }

    @Test
    void aFolderWithoutRoutesIsOneMessage() throws Exception {
        assertOneMessage(jar.run(), 2, "routes");
    }

    @Test
    void aRouteFileThatDoesNotExistIsOneMessage() throws Exception {
        assertOneMessage(jar.run("run", "absent.yaml"), 2, "absent.yaml");
    }

    @Test
    void aRouteFileThatIsNotYamlIsNamed() throws Exception {
        Jar.Run run = jar.write("routes/broken.yaml", "- from: [\n").run();

        assertThat(run.exitStatus()).as(run.output()).isEqualTo(2);
        assertThat(run.output()).contains("broken.yaml").doesNotContain("\tat ");
    }

    @Test
    void aMisspeltOptionIsOneMessageWithTheNearestName() throws Exception {
        Database database = Engine.POSTGRESQL.database();
        String table = database.createTable("id INT PRIMARY KEY, v VARCHAR(10)");

        Jar.Run run = jar.route("in", "file:inbox", database.uri(table, "batchSzie=5"))
                .run();

        assertOneMessage(run, 2, "batchSzie");
        assertThat(run.output()).contains("batchSize").doesNotContain(database.password());
    }

    @Test
    void aMissingTableStopsARouteFromStartingWithOneMessage() throws Exception {
        Jar.Run run = jar.connectTo(Engine.POSTGRESQL.database())
                .example("file.yaml", "no_such_table")
                .run();

        assertOneMessage(run, 2, "no_such_table");
    }

    @Test
    void loadIntoAMissingTableIsOneMessage() throws Exception {
        Database database = Engine.MARIADB.database();

        Jar.Run run = jar.run("load", database.uri("no_such_table"), "rows.json");

        assertOneMessage(run, 2, "no_such_table");
        assertThat(run.output()).doesNotContain(database.password());
    }

    @Test
    void anUnreachableDatabaseIsOneMessageWithoutThePassword() throws Exception {
        String address = "127.0.0.1:" + Proxy.freePort();

        Jar.Run run = jar.run(
                "load",
                "rdssink:postgresql?tableName=orders&connectionRetryTimeout=1s&maxRetryTimes=0"
                        + "&url=RAW(jdbc:postgresql://" + address + "/shop?user=me&password=not-for-logs)",
                "rows.json");

        assertThat(run.exitStatus()).as(run.output()).isIn(1, 2);
        assertOneMessage(run, run.exitStatus(), address);
        assertThat(run.output()).doesNotContain("not-for-logs");
    }

    private static void assertOneMessage(Jar.Run run, int status, String subject) {
        assertThat(run.exitStatus()).as(run.output()).isEqualTo(status);
        assertThat(run.output()).doesNotContain("\tat ", "Caused by", "Exception");
        assertThat(run.output().lines().filter(line -> line.contains(subject) && !line.contains("INFO")))
                .as(run.output())
                .hasSize(1);
    }
}
