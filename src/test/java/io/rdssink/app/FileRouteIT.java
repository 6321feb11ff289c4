package io.rdssink.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.rdssink.testing.Database;
import io.rdssink.testing.Engine;
import io.rdssink.testing.Jar;
import io.rdssink.testing.Proxy;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** File routes on one jar with a 256 MiB heap. Each route reads the folder that it is named for. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FileRouteIT {
    private static final String GOOD = "{\"id\":1,\"v\":\"a\"}\n";
    private static final String BAD = "{\"id\":\"two\",\"v\":\"b\"}\n";
    private static final String NEXT = "{\"id\":3,\"v\":\"c\"}\n";

    private Database database;
    private String table;
    private Proxy proxy;
    private Jar jar;
    private Jar.Run run;

    @BeforeAll
    void startJar(@TempDir Path folder) throws IOException {
        database = Engine.POSTGRESQL.database();
        table = database.createTable("id INT PRIMARY KEY, v VARCHAR(10), padding TEXT");
        proxy = new Proxy(database.port());
        String sink = "rdssink:jdbc?tableName=" + table;
        jar = new Jar(folder)
                .heap("256m")
                .connectTo(database, proxy)
                .example("file.yaml", table)
                .route("lenient", source("lenient"), sink + "&" + DeadLetters.to("letters.jsonl"))
                .write("routes/split.yaml", """
                        - from:
                            uri: "%s"
                            steps:
                              - split:
                                  tokenize: "\\n"
                                  streaming: true
                                  steps:
                                    - to: "%s"
                        """.formatted(source("split"), sink))
                .write("routes/handled.yaml", """
                        - routeConfiguration:
                            id: swallow
                            onException:
                              - onException:
                                  exception: [java.lang.Exception]
                                  handled:
                                    constant: "true"
                                  steps:
                                    - log: "${exception.message}"
                        - route:
                            routeConfigurationId: swallow
                            from:
                              uri: "%s"
                              steps:
                                - to: "%s"
                        """.formatted(source("handled"), sink));
        run = jar.start();
    }

    @AfterAll
    void killJar() throws IOException {
        if (jar != null) {
            jar.close();
            proxy.close();
        }
    }

    @BeforeEach
    void emptyTable() throws IOException {
        proxy.resume();
        database.execute("DELETE FROM " + table);
        Files.deleteIfExists(jar.path("dead/letters.jsonl"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"inbox", "split"})
    void aFileIsMovedOnlyOnceItsRowsAreCommitted(String folder) {
        jar.write(folder + "/first.jsonl", GOOD);
        awaitFile(folder + "/.done/first.jsonl");
        assertThat(rows()).containsExactly("1,a");

        proxy.stall();
        jar.write(folder + "/second.jsonl", NEXT);
        run.eventually(() -> assertThat(proxy.isHolding()).isTrue());
        await().during(Duration.ofSeconds(1))
                .untilAsserted(
                        () -> assertThat(jar.path(folder + "/second.jsonl")).exists());

        proxy.resume();
        awaitFile(folder + "/.done/second.jsonl");
        assertThat(rows()).containsExactly("1,a", "3,c");
    }

    @ParameterizedTest
    @ValueSource(strings = {"inbox", "split", "handled"})
    void aFileWithARefusedRecordGoesToMoveFailed(String folder) {
        jar.write(folder + "/bad-" + folder + ".jsonl", GOOD + BAD + NEXT);

        awaitFile(folder + "/.failed/bad-" + folder + ".jsonl");
        run.eventually(() -> assertThat(run.output()).containsPattern("bad-" + folder + "\\.jsonl.*\"id\""));
    }

    @ParameterizedTest
    @ValueSource(strings = {"inbox", "split"})
    void aFileLargerThanTheHeapIsStreamed(String folder) throws IOException {
        String padding = "x".repeat(4000);
        try (Writer file = Files.newBufferedWriter(jar.path("large"))) {
            for (int line = 0; line < 80_000; line++) {
                file.write(
                        "{\"id\":" + line / 100 + ",\"v\":\"" + line % 100 + "\",\"padding\":\"" + padding + "\"}\n");
            }
        }
        jar.move(jar.path("large"), folder + "/large.jsonl");

        Files.delete(awaitFile(folder + "/.done/large.jsonl"));
        assertThat(database.rows("SELECT v, COUNT(*), MIN(LENGTH(padding)) FROM " + table + " GROUP BY v"))
                .containsExactly("99,800,4000");
    }

    @Test
    void aFileIsDoneWhenEveryRecordIsStoredOrDeadLettered() throws IOException {
        String cutShort = "{\"id\":2,\"v\":\"b";
        jar.write("lenient/mixed.jsonl", GOOD + BAD + cutShort + "\n" + NEXT);

        awaitFile("lenient/.done/mixed.jsonl");
        assertThat(rows()).containsExactly("1,a", "3,c");
        assertThat(letters()).map(letter -> letter.path("record").asText()).containsExactly(BAD.strip(), cutShort);
    }

    @Test
    void aLineOfAGibibyteIsRefusedWithItsSizeAndAPrefixAndTheNextRecordIsStored() throws IOException {
        String start = "{\"id\":2,\"padding\":\"";
        String mebibyte = "x".repeat(1 << 20);
        try (Writer file = Files.newBufferedWriter(jar.path("huge"))) {
            file.write(GOOD + start);
            for (int i = 0; i < 1024; i++) {
                file.write(mebibyte);
            }
            file.write("\"}\n" + NEXT);
        }
        jar.move(jar.path("huge"), "lenient/huge.jsonl");

        Files.delete(awaitFile("lenient/.done/huge.jsonl"));
        assertThat(rows()).containsExactly("1,a", "3,c");
        assertThat(Files.size(jar.path("dead/letters.jsonl"))).isLessThan(1 << 20);
        assertThat(letters()).singleElement().satisfies(letter -> {
            assertThat(letter.path("reason").asText()).contains("maxRecordBytes");
            assertThat(letter.path("record").asText()).startsWith(start);
            assertThat(letter.toString()).containsPattern("1,?073,?741,?8\\d\\d");
        });
    }

    @Test
    void twoHundredThousandBracketsAreRefusedAndTheNextRecordIsStored() throws IOException {
        String nested = "[".repeat(200_000) + "]".repeat(200_000);

        assertRefusedAlone("nested", "{\"id\":2,\"padding\":" + nested + "}", "(?i)nest|depth|deep");
    }

    @Test
    void twoHundredThousandBracketsThatNeverCloseDoNotSwallowTheNextRecord() throws IOException {
        assertRefusedAlone("open", "[".repeat(200_000), "(?i)nest|depth|deep");
    }

    @Test
    void aNumberOfAMillionDigitsIsRefusedAndTheNextRecordIsStored() throws IOException {
        assertRefusedAlone("digits", "{\"id\":" + "9".repeat(1_000_000) + "}", "(?i)number|digits");
    }

    @Test
    void aNumberWithAHugeExponentIsRefusedAndTheNextRecordIsStored() throws IOException {
        assertRefusedAlone("exponent", "{\"id\":1e999999999}", "(?i)int|number|digits|range");
    }

    @Test
    void aRecordOfAMillionFieldsIsRefusedAndTheNextRecordIsStored() throws IOException {
        StringBuilder record = new StringBuilder("{\"id\":2");
        for (int field = 0; field < 1_000_000; field++) {
            record.append(",\"f").append(field).append("\":0");
        }

        assertRefusedAlone("fields", record + "}", "(?i)fields");
    }

    private void assertRefusedAlone(String name, String record, String reason) throws IOException {
        jar.write("lenient/" + name + ".jsonl", GOOD + record + "\n" + NEXT);

        awaitFile("lenient/.done/" + name + ".jsonl");
        assertThat(rows()).containsExactly("1,a", "3,c");
        assertThat(letters())
                .map(letter -> letter.path("reason").asText())
                .singleElement()
                .asString()
                .containsPattern(reason);
    }

    private static String source(String folder) {
        return "file:" + folder + "?move=.done&moveFailed=.failed&initialDelay=0&delay=50";
    }

    /** Waits until a route has moved a file, and checks that it went where it should. */
    private Path awaitFile(String name) {
        Path moved = jar.path(name);
        Path original = moved.getParent().resolveSibling(moved.getFileName());
        run.eventually(() -> assertThat(original).doesNotExist());
        assertThat(moved).as(run::lastOutput).exists();
        return moved;
    }

    private List<JsonNode> letters() throws IOException {
        return DeadLetters.read(jar, "letters.jsonl");
    }

    private List<String> rows() {
        return database.rows("SELECT id, v FROM " + table + " ORDER BY id");
    }
}
