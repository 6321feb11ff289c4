package io.rdssink.contract;

import static io.rdssink.contract.Change.delete;
import static io.rdssink.contract.Change.upsert;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules that go beyond a plain upsert. */
class WriteRuleTest extends OnEveryEngine {
    private static final String VERSIONED = ID_AND_V + ", ver INT";
    private static final Change TRUNCATE = new Change(null, json("{'op':'t','source':{'connector':'postgresql'}}"));

    @Test
    void insertMissingLeavesAKnownKeyAlone() {
        String table = db.createTable(ID_AND_V);
        insert(table, "1, 'old'");

        flush(
                table,
                "mode=insert-missing",
                upsert("id", 1, "v", "a"),
                upsert("id", 2, "v", "first"),
                upsert("id", 2, "v", "second"));

        assertThat(rowsOf(table)).containsExactly("1,old", "2,first");
    }

    @Test
    void updateOnlyAddsNoRow() {
        String table = db.createTable(ID_AND_V);
        insert(table, "1, 'old'", "3, 'old'");

        flush(
                table,
                "mode=update-only",
                upsert("id", 1, "v", "a"),
                upsert("id", 2, "v", "b"),
                delete("id", 3),
                upsert("id", 3, "v", "c"));

        assertThat(rowsOf(table)).containsExactly("1,a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " UNIQUE"})
    void anOlderChangeIsSkippedInItsBatchAndInLaterOnes(String constraint) {
        String table = db.createTable(VERSIONED + constraint);
        String option = "versionColumn=ver";

        flush(table, option, upsert("id", 1, "v", "new", "ver", 5), upsert("id", 1, "v", "old", "ver", 4));
        flush(table, option, upsert("id", 1, "v", "older", "ver", 3));
        flush(table, option, delete("id", 1, "ver", 2));
        assertThat(rowsOf(table)).containsExactly("1,new,5");

        flush(table, option, upsert("id", 1, "v", "equal", "ver", 5));
        assertThat(rowsOf(table)).containsExactly("1,equal,5");

        flush(table, option, delete("id", 1));
        assertThat(rowsOf(table)).isEmpty();
    }

    @Test
    void aVersionMayBeATimestampAndMustBeThere() {
        String table = db.createTable(ID_AND_V + ", changed " + timestamp(3));
        Sink sink = sink(table, "versionColumn=changed");

        sink.send(
                row("id", 1, "v", "new", "changed", "2026-01-01T10:00:00.002"),
                row("id", 1, "v", "old", "changed", "2026-01-01T10:00:00.001"));
        sink.assertRefuses(row("id", 1, "v", "unknown"), "changed");

        assertThat(db.rows("SELECT v FROM " + table)).containsExactly("new");
    }

    @Test
    void aSoftDeleteSetsItsFlagAndAnUpsertClearsIt() {
        String table = db.createTable(ID_AND_V + ", gone "
                + (speaks("sqlserver") ? "BIT" : speaks("oracle") ? "NUMBER(1)" : "BOOLEAN") + " NOT NULL");
        String option = "softDeleteColumn=gone";

        flush(
                table,
                option,
                upsert("id", 1, "v", "a"),
                upsert("id", 2, "v", "b"),
                delete("id", 1),
                delete("id", 2),
                delete("id", 3));
        flush(table, option, upsert("id", 2, "v", "back"));

        assertThat(rowsOf(table)).containsExactly("1,a,1", "2,back,0");
    }

    @Test
    void aSoftDeleteSetsItsTimestampAndItsVersionKeepsOlderUpsertsOut() {
        String table = db.createTable(VERSIONED + ", gone " + timestamp(3));
        String options = "softDeleteColumn=gone&versionColumn=ver";

        flush(
                table,
                options,
                upsert("id", 1, "v", "a", "ver", 1),
                upsert("id", 2, "v", "b", "ver", 1),
                delete("id", 1, "ver", 3),
                upsert("id", 1, "v", "late", "ver", 2));

        assertThat(db.rows("SELECT id, v, ver FROM " + table + " WHERE gone IS NOT NULL"))
                .containsExactly("1,a,3");
    }

    @Test
    void aTruncateIsObeyedInItsPlaceOnlyIfAllowed() {
        String table = db.createTable(ID_AND_V);

        flush(table, "", upsert("id", 1, "v", "a"), TRUNCATE);
        assertThat(rowsOf(table)).containsExactly("1,a");

        flush(table, "allowTruncate=true", upsert("id", 2, "v", "b"), TRUNCATE, upsert("id", 3, "v", "c"));
        assertThat(rowsOf(table)).containsExactly("3,c");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"versionColumn=v", "versionColumn=id", "softDeleteColumn=id", "versionColumn=ver&mode=append"})
    void aRuleThatCannotWorkDoesNotStart(String options) {
        assertThat(startFailure(db.uri(db.createTable(VERSIONED), options)))
                .contains(options.substring(0, options.indexOf('=')));
    }
}
