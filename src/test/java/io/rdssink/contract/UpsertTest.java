package io.rdssink.contract;

import static io.rdssink.contract.Change.delete;
import static io.rdssink.contract.Change.upsert;
import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.RdsSinkException;
import io.rdssink.RecordRefusedException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each kind of change does to a table with a key, and to one without. */
class UpsertTest extends OnEveryEngine {
    private static final String NO_KEY = "id INT, v VARCHAR(10)";

    @Test
    void aNewKeyIsInsertedAndAKnownOneUpdated() {
        String table = db.createTable(ID_AND_V);
        insert(table, "1, 'old'", "2, 'kept'");

        sink(table).send(List.of(row("id", 1, "v", "new"), row("id", 3, "v", "added")));

        assertThat(rowsOf(table)).containsExactly("1,new", "2,kept", "3,added");
    }

    @Test
    void aDeleteRemovesItsRowAloneAndAnUnknownKeyIsNoError() {
        String table = db.createTable(ID_AND_V);
        insert(table, "1, 'a'", "2, 'b'", "3, 'c'");

        sink(table).apply(delete("id", 1), delete("id", 3, "v", "stale"), delete("id", 9));

        assertThat(rowsOf(table)).containsExactly("2,b");
    }

    @ParameterizedTest
    @CsvSource({"upsert, '1,new'", "+I, '1,new'", "+U, '1,new'", "delete, ''", "-D, ''", "-U, ''"})
    void theOperationHeaderSetsTheKindOfEveryRowInTheMessage(String operation, String expected) {
        String table = db.createTable(ID_AND_V);
        insert(table, "1, 'old'", "2, 'old'");

        sink(table).apply(new Change(operation, List.of(row("id", 1, "v", "new"), row("id", 2, "v", "new"))));

        assertThat(rowsOf(table)).isEqualTo(expected.isEmpty() ? List.of() : List.of(expected, "2,new"));
    }

    @Test
    void anUnknownOperationStoresNothing() {
        String table = db.createTable(ID_AND_V);

        Exception failure = sink(table).failureOf(new Change("remove", row("id", 1, "v", "a")));

        assertThat(failure).isInstanceOf(RdsSinkException.class).hasMessageContaining("remove");
        assertThat(rowsOf(table)).isEmpty();
    }

    @Test
    void withNoKeyEveryRecordIsAppended() {
        String table = db.createTable(NO_KEY);

        flush(table, "", upsert("id", 1, "v", "a"), upsert("id", 1, "v", "a"), upsert("id", 2), upsert("v", "b"));

        assertThat(rowsOf(table)).containsExactlyInAnyOrder("1,a", "1,a", "2,NULL", "NULL,b");
    }

    @Test
    void withNoKeyADeleteIsRefused() {
        String table = db.createTable(NO_KEY);
        insert(table, "1, 'a'");

        assertThat(sink(table).refusalOf(delete("id", 1, "v", "a"))).hasMessageContaining("ignoreDelete");

        assertThat(rowsOf(table)).containsExactly("1,a");
    }

    @ParameterizedTest
    @ValueSource(strings = {ID_AND_V, NO_KEY})
    void ignoreDeleteSkipsDeletes(String columns) {
        String table = db.createTable(columns);
        insert(table, "1, 'a'");

        flush(table, "ignoreDelete=true", delete("id", 1), upsert("id", 2, "v", "b"), delete("id", 2));

        assertThat(rowsOf(table)).containsExactly("1,a", "2,b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ignoreChangelog=true", "sink.ignore.changelog=true"})
    void ignoringTheChangelogAppendsEveryKindOfChange(String option) {
        String table = db.createTable(NO_KEY);

        flush(
                table,
                option,
                new Change("+I", row("id", 1, "v", "a")),
                new Change("-U", row("id", 1, "v", "a")),
                new Change("+U", row("id", 1, "v", "b")),
                new Change("-D", row("id", 1, "v", "b")),
                new Change(null, json("{'op':'d','before':{'id':2,'v':'c'},'after':null,'source':{}}")));

        assertThat(rowsOf(table)).containsExactlyInAnyOrder("1,a", "1,a", "1,b", "1,b", "2,c");
    }

    @Test
    void anAbsentFieldLeavesItsColumnAloneAndANullClearsIt() {
        String table = db.createTable("id INT PRIMARY KEY, a INT DEFAULT 8, b INT DEFAULT 9");
        insert(table, "1, 1, 1", "4, 4, 4");

        sink(table).send(List.of(row("id", 1, "a", null), row("id", 2, "a", null), row("id", 3), row("id", 4)));

        assertThat(rowsOf(table)).containsExactly("1,NULL,1", "2,NULL,9", "3,8,9", "4,4,4");
    }

    @Test
    void excludedColumnsAreWrittenOnInsertAndNeverOnUpdate() {
        String table = db.createTable("id INT PRIMARY KEY, a INT, b INT, c INT");

        sink(table, "excludeUpdateColumns=a,b")
                .send(row("id", 1, "a", 1, "b", 1, "c", 1), row("id", 1, "a", 2, "b", null, "c", 2));

        assertThat(rowsOf(table)).containsExactly("1,1,1,2");
    }

    @Test
    void excludingEveryColumnKeepsTheFirstRowOfAKey() {
        String table = db.createTable(ID_AND_V);

        sink(table, "excludeUpdateColumns=v").send(row("id", 1, "v", "first"), row("id", 1, "v", "second"));

        assertThat(rowsOf(table)).containsExactly("1,first");
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns=id,v", "columns=RAW(id INT, v VARCHAR(10))"})
    void fieldsOutsideTheDeclaredColumnsAreIgnored(String option) {
        String table = db.createTable(ID_AND_V + ", n INT DEFAULT 9");

        sink(table, option).send(row("id", 1, "v", "a", "n", 1, "elsewhere", 2));

        assertThat(rowsOf(table)).containsExactly("1,a,9");
    }

    @Test
    void aFieldWithNoColumnIsRefusedAndNotDropped() {
        String table = db.createTable(ID_AND_V);

        assertThat(sink(table).refusalOf(row("id", 1, "v", "a", "colour", "red")))
                .hasMessageContaining("colour");

        assertThat(rowsOf(table)).isEmpty();
    }

    @Test
    void aRecordWithoutItsKeyIsRefusedByName() {
        String table = db.createTable(ID_AND_V);
        insert(table, "1, 'a'");
        Sink sink = sink(table);

        sink.assertRefuses(row("v", "b"), "id");
        sink.assertRefuses(row("id", null, "v", "b"), "id");
        sink.assertRefuses(delete("v", "a"), "id");

        assertThat(rowsOf(table)).containsExactly("1,a");
    }

    @Test
    void aNullIntoANotNullColumnIsRefusedByName() {
        String table = db.createTable(ID_AND_V + " NOT NULL");
        insert(table, "1, 'a'");

        sink(table).assertRefuses(row("id", 1, "v", null), "v");

        assertThat(rowsOf(table)).containsExactly("1,a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-1", "'many'"})
    void withAKeyTheRecordsBeforeARefusedOneAreStored(String bad) {
        String table = db.createTable("id INT PRIMARY KEY, n INT CHECK (n >= 0)");

        RecordRefusedException refusal =
                sink(table).refusalOf(json("{'id':1,'n':1}\n{'id':2,'n':2}\n{'id':2,'n':" + bad + "}\n"));

        assertThat(refusal.getOrigin()).contains("3");
        assertThat(rowsOf(table)).containsExactly("1,1", "2,2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-1", "'many'"})
    void withNoKeyAMessageIsStoredWholeOrNotAtAll(String bad) {
        String table = db.createTable("id INT, n INT CHECK (n >= 0)");
        Sink sink = sink(table);

        sink.refusalOf(json("[{'id':1,'n':1},{'id':2,'n':" + bad + "},{'id':3,'n':3}]"));
        sink.send(row("id", 4, "n", 4));

        assertThat(rowsOf(table)).containsExactly("4,4");
    }
}
