package io.rdssink.contract;

import static io.rdssink.contract.Change.delete;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.rdssink.testing.Engine;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Names are resolved in the catalog and then quoted. */
class NameTest extends OnEveryEngine {
    @ParameterizedTest
    @ValueSource(strings = {"order", "a.b", "a b", "a\"b", "a'b", "a`b", "a]b", "a?b", "数量"})
    void anAwkwardColumnNameServesAsKeyAndAsValue(String name) {
        assumeFalse(engine == Engine.ORACLE && name.contains("\""), "Oracle allows no double quote in a name");
        if (name.contains("]")) {
            notOnBabelfish("Babelfish cannot parse an escaped bracket in a name");
        }
        String keyed = db.createTable(quoted(name) + " INT PRIMARY KEY, " + quoted("select") + " INT");
        String valued = db.createTable("id INT PRIMARY KEY, " + quoted(name) + " INT");

        sink(keyed)
                .send(List.of(row(name, 1, "select", 1), row(name, 2, "select", 2)), row(name, 1, "select", 3))
                .apply(delete(name, 2));
        sink(valued).send(row("id", 1, name, 1), row("id", 1, name, 3));

        assertThat(rowsOf(keyed)).containsExactly("1,3");
        assertThat(rowsOf(valued)).containsExactly("1,3");
    }

    @ParameterizedTest
    @ValueSource(strings = {".x", " X", "'x"})
    void aQuotedTableNameIsOneName(String suffix) {
        assumeFalse(suffix.contains("'") && db.isBabelfish(), "Babelfish's OBJECT_ID finds no name with an apostrophe");
        String table = quoted(db.newTableName() + suffix);
        db.execute("CREATE TABLE " + table + " (" + ID_AND_V + ")");
        db.atExit("DROP TABLE " + table);

        sink("RAW(" + table + ")").send(numbered(1, 2)).apply(delete("id", 1));

        assertThat(rowsOf(table)).containsExactly("2,v2");
    }

    @Test
    void aQualifiedNameReachesAnotherSchemaAndABareOneDoesNot() {
        assumeFalse(engine == Engine.ORACLE, "An Oracle schema is a user, which this one may not create");
        String schema = db.newTableName() + "_s";
        String table = db.createTable("other INT PRIMARY KEY, n INT");
        String qualified = schema + "." + table;
        db.execute("CREATE SCHEMA " + schema, "CREATE TABLE " + qualified + " (" + ID_AND_V + ")");
        db.atExit("DROP SCHEMA " + schema);
        db.atExit("DROP TABLE " + qualified);

        sink(qualified).send(row("id", 1, "v", "a"), row("id", 1, "v", "b"));
        sink(table).send(row("other", 2, "n", 2));

        assertThat(rowsOf(qualified)).containsExactly("1,b");
        assertThat(rowsOf(table)).containsExactly("2,2");
    }

    @Test
    void anUnderscoreInATableNameIsNoWildcard() {
        String stem = db.newTableName();
        db.execute(
                "CREATE TABLE " + stem + "_a (" + ID_AND_V + ")",
                "CREATE TABLE " + stem + "xa (id INT, v VARCHAR(1), n INT NOT NULL)");
        db.atExit("DROP TABLE " + stem + "_a");
        db.atExit("DROP TABLE " + stem + "xa");

        sink(stem + "_a").send(numbered(1, 1));

        assertThat(rowsOf(stem + "_a")).containsExactly("1,v1");
    }

    @Test
    void namesMatchInAnyCaseWhateverTheLocale() {
        String table = db.createTable("id INT PRIMARY KEY, title VARCHAR(10), " + quoted("initial") + " INT");

        sink(table.toUpperCase(Locale.ROOT), "primaryKey=ID&excludeUpdateColumns=INITIAL")
                .send(row("ID", 1, "TITLE", "a", "Initial", 1), row("Id", 1, "title", "b", "INITIAL", 2));

        assertThat(rowsOf(table)).containsExactly("1,b,1");
    }

    @Test
    void anExactMatchWinsAndAnAmbiguousOneIsRefused() {
        assumeFalse(speaks("mysql") || speaks("sqlserver"), "Two columns cannot differ by case alone");
        String table = db.createTable("id INT PRIMARY KEY, \"ab\" INT, \"AB\" INT");
        Sink sink = sink(table);

        sink.send(row("id", 1, "ab", 1, "AB", 2));
        assertThat(sink.refusalOf(row("id", 2, "Ab", 3))).hasMessageContaining("Ab");

        assertThat(rowsOf(table)).containsExactly("1,1,2");
    }

    @Test
    void aMissingTableDoesNotStart() {
        String table = db.newTableName();

        assertThat(startFailure(db.uri(table))).containsIgnoringCase(table);
    }
}
