package io.rdssink.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.rdssink.testing.Engine;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The change-event files of Apache Flink's tests (Apache-2.0), where a copy lies beside the project. */
@ParameterizedClass(name = "{0}")
@EnumSource(names = {"MARIADB", "POSTGRESQL"})
class PublicSamplesTest extends SinkTestSupport {
    private static final Path SAMPLES = Path.of("..", "shared", "data", "cdc");
    private static final String PRODUCT =
            " PRIMARY KEY, name VARCHAR(255), description VARCHAR(512), weight DOUBLE PRECISION";
    private static final String COMMON = "104,0.75 105,0.875 106,1 107,5.1 108,0.1 109,22.2 110,0.5";
    private static final String A = "101,3.14 102,8.1 103,0.8 " + COMMON;
    private static final String B = "101,5.17 " + COMMON;

    @Parameter
    Engine engine;

    @BeforeEach
    void findSamples() {
        assumeTrue(Files.isDirectory(SAMPLES), "The sample files are not there");
        db = engine.database();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "debezium-data-schema-include",
                "debezium-data-schema-exclude",
                "debezium-postgres-data-schema-include",
                "debezium-postgres-data-schema-exclude",
                "ogg-data",
                "canal-data",
                "maxwell-data"
            })
    void aFileLeavesItsTable(String name) {
        String table = db.createTable("id INT" + PRODUCT);

        sink(table).send(SAMPLES.resolve(name + ".txt").toFile());

        assertThat(weights(table)).isEqualTo(name.matches("(canal|maxwell).*") ? B : A);
        assertThat(db.rows("SELECT description FROM " + table + " WHERE id = 106"))
                .containsExactly("18oz carpenter hammer");
    }

    @Test
    void aDeleteWithNoKeyIsRefusedByName() {
        String table = db.createTable("id INT" + PRODUCT);

        assertThat(sink(table)
                        .refusalOf(SAMPLES.resolve("debezium-postgres-data-replica-identity.txt")
                                .toFile()))
                .hasMessageContainingAll("replica-identity.txt line", "no key");

        assertThat(weights(table)).isEqualTo(A + " 111,5.17");
    }

    @Test
    void aFileOfThreeTablesFillsEach() {
        String prefix = db.newTableName() + "_";
        // Its events declare an integer key, and send text.
        db.execute("CREATE TABLE " + prefix + "project (id VARCHAR(9)" + PRODUCT + ")");

        sink(prefix + "{table}", "autoCreate=true&allowedTables=*")
                .send(SAMPLES.resolve("canal-data-filter-table.txt").toFile());

        assertThat(weights(prefix + "product")).isEqualTo(B);
        assertThat(db.rows("SELECT order_number FROM " + prefix + "orders ORDER BY 1"))
                .containsExactly("10001", "10003", "10004");
        assertThat(db.count(prefix + "project")).isPositive();
    }

    private String weights(String table) {
        return String.join(" ", db.rows("SELECT id, CAST(weight AS DECIMAL(9,3)) FROM " + table + " ORDER BY id"));
    }
}
