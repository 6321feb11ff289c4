package io.rdssink.contract;

import static io.rdssink.contract.Change.delete;
import static io.rdssink.contract.Change.upsert;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every kind of write carries many rows per round trip. */
class RoundTripTest extends OnEveryEngine {
    private static final int ROWS = 2000;
    private static final String BATCHES_OF_1000 = "delivery=buffered&batchSize=1000&bufferSize=1000&flushIntervalMs=0";

    @ParameterizedTest
    @ValueSource(strings = {ID_AND_V, "id INT, v VARCHAR(10)", "id INT PRIMARY KEY, v VARCHAR(10) UNIQUE"})
    void newRowsGoInFewStatements(String columns) {
        String table = db.createTable(columns);

        assertThat(executions(table, new Change("upsert", numbered(1, ROWS)))).isBetween(1, 40);

        assertThat(db.count(table)).isEqualTo(ROWS);
    }

    @Test
    void updatesAndDeletesGoInFewStatements() {
        String table = db.createTable(ID_AND_V + ", n INT");
        sink(table).send(numbered(1, ROWS));
        List<Map<String, Object>> partial = IntStream.rangeClosed(1, ROWS)
                .mapToObj(id -> row("id", id, "n", 7))
                .toList();

        assertThat(executions(table, new Change("upsert", partial))).isBetween(1, 40);
        assertThat(db.count(table + " WHERE n = 7 AND v IS NOT NULL")).isEqualTo(ROWS);

        assertThat(executions(table, new Change("delete", numbered(2, ROWS)))).isBetween(1, 40);
        assertThat(rowsOf(table)).containsExactly("1,v1,7");
    }

    @Test
    void tenThousandAlternatingDeletesAndUpsertsTakeTensOfRoundTrips() {
        String table = db.createTable(ID_AND_V);
        sink(table).send(numbered(1, 100));

        assertThat(executions(table, alternating(10_000))).isBetween(1, 99);

        assertThat(db.rows("SELECT COUNT(*), MIN(id), MAX(id) FROM " + table)).containsExactly("5000,2,10000");
    }

    /** Connector/J sends a JDBC batch row by row unless told otherwise, which only the server can see. */
    @Test
    void theServerSeesFewStatementsWithoutRewriteBatchedStatements() {
        onlyOn("mysql", "Only MySQL counts the statements that it receives");
        String table = db.createTable(ID_AND_V);
        Sink sink = sink(new WatchedDataSource(db), table, BATCHES_OF_1000);
        long before = questions();

        sink.apply(alternating(ROWS)).stop();

        assertThat(questions() - before).isLessThan(100);
        assertThat(db.count(table)).isEqualTo(ROWS / 2);
    }

    /** At three parameters a row, 700 rows are the 2,100 parameters that SQL Server will not take. */
    @ParameterizedTest
    @ValueSource(ints = {699, 700, 701})
    void batchesAroundAParameterLimitAreStored(int rows) {
        String table = db.createTable("id INT PRIMARY KEY, a INT, b INT");
        List<Map<String, Object>> body = IntStream.rangeClosed(1, rows)
                .mapToObj(id -> row("id", id, "a", id, "b", -id))
                .toList();

        flush(table, "parallelism=1", new Change("upsert", body));

        assertThat(db.count(table + " WHERE a = id AND b = -id")).isEqualTo(rows);
    }

    @Test
    void aBatchOfMoreValuesThanAnyStatementTakesIsStored() {
        List<String> columns = IntStream.range(0, 70).mapToObj(i -> "c" + i).toList();
        String table = db.createTable("id INT PRIMARY KEY, " + String.join(" INT, ", columns) + " INT");
        List<Map<String, Object>> body = new ArrayList<>();
        for (int id = 1; id <= 1000; id++) {
            Map<String, Object> row = row("id", id);
            columns.forEach(column -> row.put(column, row.get("id")));
            body.add(row);
        }

        flush(table, "parallelism=1", new Change("upsert", body));

        assertThat(db.count(table + " WHERE c0 = id AND c69 = id")).isEqualTo(1000);
    }

    private int executions(String table, Change... changes) {
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = sink(pool, table, BATCHES_OF_1000);
        pool.reset();
        sink.apply(changes).stop();
        return pool.executed.size();
    }

    private static Change[] alternating(int changes) {
        return IntStream.rangeClosed(1, changes)
                .mapToObj(id -> id % 2 == 1 ? delete("id", id) : upsert("id", id, "v", "new"))
                .toArray(Change[]::new);
    }

    private long questions() {
        String status = db.rows("SHOW GLOBAL STATUS LIKE 'Questions'").get(0);
        return Long.parseLong(status.substring(status.indexOf(',') + 1));
    }
}
