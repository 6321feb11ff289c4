package io.rdssink.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.rdssink.contract.Twins.Event;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables on which order matters still get their rows as sets, and end as they would one by one. */
class OrderedSetTest extends OnEveryEngine {
    private static final String SEATS = "id INT PRIMARY KEY, seat VARCHAR(20) NOT NULL UNIQUE, v INT";

    @BeforeEach
    void onlyWithSets() {
        assumeTrue(
                speaks("mysql") || speaks("postgresql") || speaks("sqlserver"),
                "The other dialects send an array for each statement anyway");
    }

    private static Event seat(int id, String seat, int v) {
        return new Event(0, row("id", id, "seat", seat, "v", v));
    }

    private static List<Event> ownSeats() {
        Random random = new Random(1);
        return IntStream.range(0, 1_000)
                .mapToObj(n -> {
                    int id = random.nextInt(10, 400);
                    return n % 9 == 0 ? new Event(0, row("id", id)) : seat(id, "s" + id + "x" + n % 2, n);
                })
                .collect(Collectors.toCollection(ArrayList::new));
    }

    @Test
    void rowsThatShareNoUniqueValueAreFolded() throws SQLException {
        Twins twins = new Twins(this, SEATS);
        twins.insert(0, "10, 's10x0', 0", "11, 'old', 0");

        twins.watched().write(ownSeats());

        assertThat(twins.refused).isEmpty();
        assertThat(twins.sent("EXISTS (SELECT 1 FROM")).isPositive();
        assertThat(twins.pool.executed).hasSizeLessThan(20);
    }

    @ParameterizedTest
    @ValueSource(strings = {"stored", "sent", "handed on"})
    void aValueThatAnotherKeyHoldsForAWhileKeepsTheRowsInOrder(String value) throws SQLException {
        Twins twins = new Twins(this, SEATS);
        twins.insert(0, "1, 'a', 0", "2, 'b', 0");
        List<Event> events = ownSeats();
        events.addAll(
                500,
                switch (value) {
                    case "stored" -> List.of(seat(2, "a", 1), seat(1, "c", 1));
                    case "sent" -> List.of(seat(1, "c", 1), seat(2, "c", 1), seat(1, "d", 2));
                    default -> List.of(seat(2, "c", 1), seat(1, "b", 1), seat(3, "a", 1));
                });

        twins.write(events);

        assertThat(twins.letters).isEqualTo(twins.refused).hasSize(value.equals("handed on") ? 0 : 1);
    }

    @Test
    void aSmallBatchGoesInOrderAsOneStatement() throws SQLException {
        assumeFalse(speaks("sqlserver"), "It judges a statement's rows all at once");
        Twins twins = new Twins(this, SEATS);
        twins.insert(0, "1, 'a', 0", "2, 'b', 0");

        twins.watched().write(List.of(seat(2, "c", 1), seat(1, "b", 1), seat(3, "a", 1)));

        assertThat(twins.pool.executed)
                .filteredOn(sql -> !sql.startsWith("SET"))
                .singleElement()
                .asString()
                .containsPattern("ON (DUPLICATE KEY|CONFLICT)");
    }

    @Test
    void aTableThatCannotBeAskedKeepsItsRowsInOrder() {
        onlyOn("mysql", "Only there can a text not be compared with its column");
        String table = db.createTable("id INT PRIMARY KEY, seat VARCHAR(20) CHARACTER SET latin1 UNIQUE");
        WatchedDataSource pool = new WatchedDataSource(db);

        Sink sink = sink(pool, table, ONE_BATCH)
                .send(IntStream.range(0, 1_000)
                        .mapToObj(id -> row("id", id, "seat", "é" + id))
                        .toList());
        sink.stop();

        assertThat(db.count(table)).isEqualTo(1_000);
        assertThat(pool.executed).filteredOn(sql -> sql.startsWith("INSERT")).hasSize(1);
    }

    @Test
    void aUniqueColumnThatNoUpdateWritesKeepsTheRowsInOrder() {
        String table = db.createTable("id INT PRIMARY KEY, hall INT NOT NULL, seat INT NOT NULL, UNIQUE (hall, seat)");
        insert(table, "2, 1, 2", "1, 1, 1");
        Letters letters = new Letters(context);

        sink(table, join(ONE_BATCH, "excludeUpdateColumns=hall", letters.option()))
                .send(
                        row("id", 2, "hall", 9, "seat", 1),
                        IntStream.range(3, 1_000)
                                .mapToObj(n -> row("id", n == 3 ? 1 : n, "hall", 8, "seat", n))
                                .toList())
                .stop();

        assertThat(letters.all("origin")).hasSize(1);
        assertThat(rowsOf(table)).startsWith("1,1,3", "2,1,2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " UNIQUE"})
    void aRowThatIsDeletedFirstGetsItsIdWhenItIsWritten(String unique) {
        String table =
                db.createTable("n " + identity() + " PRIMARY KEY, id INT NOT NULL UNIQUE, v INT NOT NULL" + unique);

        flush(
                table,
                "primaryKey=id",
                Change.delete("id", 1),
                Change.upsert("id", 2, "v", 2),
                new Change(
                        null,
                        IntStream.range(2, 900)
                                .mapToObj(n -> row("id", n == 2 ? 1 : n, "v", -n))
                                .toList()));

        assertThat(db.rows("SELECT id FROM " + table + " ORDER BY n")).startsWith("2", "1", "3");
    }

    @Test
    void anAccountThatReadsOnlyTheKeyStillWrites() {
        onlyOn("postgresql", "The test makes a role of PostgreSQL's");
        String table = db.createTable(SEATS);
        db.execute("CREATE ROLE " + table, "GRANT INSERT, UPDATE, SELECT (id) ON " + table + " TO " + table);

        open(db.uri(table).replace(db.url(), withParameters(db.url(), "options=-crole=" + table)))
                .send(IntStream.range(0, 1_000)
                        .mapToObj(n -> row("id", n % 900, "seat", "s" + n, "v", n))
                        .toList());

        assertThat(db.rows("SELECT COUNT(*), MIN(v) FROM " + table)).containsExactly("900,100");
    }

    @Test
    void twoWritersShareIndependentRowsOnPostgres() {
        onlyOn("postgresql", "Elsewhere a second writer gains nothing here");
        String table = db.createTable(SEATS);
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = sink(pool, table, "batchSize=0&flushIntervalMs=0");
        pool.reset();

        sink.send(IntStream.range(0, 12_000)
                .mapToObj(n -> row("id", n % 10_000, "seat", "s" + n, "v", n))
                .toList());

        assertThat(pool.committers).hasSize(2);
        assertThat(db.rows("SELECT COUNT(*), MIN(v), MAX(v) FROM " + table)).containsExactly("10000,2000,11999");
    }

    @Test
    void aLargeBatchThatHandsOnAValueIsLookedUpOnceAndStaysWithOneWriter() {
        onlyOn("postgresql", "Elsewhere no batch is looked up before its transaction");
        String table = db.createTable(SEATS);
        insert(table, "0, 's7', 0");
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = sink(pool, table, "batchSize=0&flushIntervalMs=0");
        pool.reset();

        sink.send(IntStream.range(0, 10_000)
                .mapToObj(n -> row("id", n, "seat", "s" + n, "v", n))
                .toList());

        assertThat(pool.executed)
                .filteredOn(sql -> sql.contains("EXISTS (SELECT 1 FROM"))
                .hasSize(1);
        assertThat(pool.committers).hasSize(1);
        assertThat(db.rows("SELECT COUNT(*) FROM " + table + " WHERE seat = 's' || id"))
                .containsExactly("10000");
    }

    @Test
    void aVersionedUpsertIsOneStatementThatChangesNoValue() {
        assumeFalse(speaks("sqlserver"), "It has no such statement");
        String columns = "id INT PRIMARY KEY, ver INT, d DECIMAL(30,20), r FLOAT(24), u VARCHAR(9), bin " + binary(4)
                + ", born DATE, clock TIME(3), seen " + timestamp(6) + ", j JSON"
                + (speaks("mysql")
                        ? ", b BIT(1), n BIGINT UNSIGNED, y YEAR, z TIMESTAMP(3) NULL, bits BIT(64), e ENUM('3', '2', '1'), s SET('3', '2', '1')"
                        : ", b BOOLEAN, n NUMERIC, y INT, z TIMESTAMPTZ, bits TEXT, e TEXT, s TEXT");
        String versioned = db.createTable(columns);
        String plain = db.createTable(columns);
        IntFunction<List<Map<String, Object>>> version = ver -> IntStream.range(0, 4)
                .mapToObj(id -> row(
                        "id",
                        id,
                        "ver",
                        ver,
                        "d",
                        "0.1234567890123456789" + ver,
                        "r",
                        1f / (ver + 2),
                        "u",
                        "é" + ver + " ",
                        "bin",
                        new byte[] {0, (byte) ver},
                        "born",
                        "1000-01-0" + ver,
                        "clock",
                        "23:59:5" + ver + ".999",
                        "seen",
                        "2026-03-08T02:30:00.00000" + ver,
                        "j",
                        Map.of("k", ver),
                        "b",
                        (id + ver) % 2 == 0,
                        "n",
                        "1844674407370955161" + ver,
                        "y",
                        2000 + ver,
                        "bits",
                        "1".repeat(ver) + "0".repeat(64 - ver),
                        "e",
                        "" + ver,
                        "s",
                        "" + ver,
                        "z",
                        "2026-11-01T05:30:0" + ver + "Z"))
                .toList();
        WatchedDataSource pool = new WatchedDataSource(db);
        Sink sink = sink(pool, versioned, "versionColumn=ver");
        sink.send(version.apply(1));
        pool.reset();

        sink.send(version.apply(3), version.apply(2));

        sink(plain).send(version.apply(3));
        assertThat(rowsOf(versioned)).isEqualTo(rowsOf(plain));
        assertThat(db.rows("SELECT COUNT(*) FROM " + versioned + " JOIN " + plain + " USING (id, r, bits)"))
                .containsExactly("4");
        assertThat(pool.executed)
                .filteredOn(sql -> !sql.startsWith("SET"))
                .hasSize(2)
                .allMatch(sql -> sql.startsWith("INSERT"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"CHECK (v > 0)", "FOREIGN KEY (v) REFERENCES #0 (id)"})
    void badRowsAreNamedByOneQueryAndTheRestCommitTogether(String rule) throws SQLException {
        String parent = db.createTable("id INT PRIMARY KEY");
        insert(parent, "1", "2");
        Twins twins = new Twins(this, "id INT PRIMARY KEY, v INT, w INT NOT NULL, " + rule.replace("#0", parent));
        Random random = new Random(2);
        List<Event> events = IntStream.range(0, 600)
                .mapToObj(n -> new Event(
                        0,
                        n % 50 == 49
                                ? row("id", random.nextInt(200))
                                : row(
                                        "id",
                                        random.nextInt(200),
                                        "v",
                                        n % 20 == 0
                                                ? Integer.valueOf(-1)
                                                : n % 7 == 0 ? null : Integer.valueOf(1 + n % 2),
                                        "w",
                                        n)))
                .toList();

        twins.watched().write(events);

        assertThat(twins.letters).isEqualTo(twins.refused).hasSize(30);
        assertThat(twins.pool.commits).hasValue(1);
    }

    @Test
    void aSuspectIsJudgedAfterTheEarlierChangesToItsKey() throws SQLException {
        Twins twins = new Twins(this, "id INT PRIMARY KEY, v INT, w INT NOT NULL, CHECK (v > 0), CHECK (v < w)");
        Random random = new Random(3);

        twins.write(IntStream.range(0, 120)
                .mapToObj(n -> new Event(
                        0,
                        n % 3 == 0
                                ? row("id", random.nextInt(30), "w", random.nextInt(5, 20))
                                : row("id", random.nextInt(30), "v", random.nextInt(-1, 7))))
                .toList());

        assertThat(twins.letters).isNotEmpty();
    }

    private Twins family() {
        return new Twins(
                this,
                "id INT PRIMARY KEY, v INT, CHECK (v <> 13)",
                "id INT PRIMARY KEY, v INT, p INT, FOREIGN KEY (p) REFERENCES #0 (id) ON DELETE CASCADE",
                "id INT PRIMARY KEY, v INT, p INT, q INT, FOREIGN KEY (p) REFERENCES #0 (id), FOREIGN KEY (q) REFERENCES #1 (id)");
    }

    @Test
    void mixedRowsOfLinkedTablesGoInAFewRounds() throws SQLException {
        Twins twins = family();

        twins.watched()
                .write(IntStream.range(0, 30)
                        .boxed()
                        .flatMap(id -> Stream.of(
                                new Event(0, row("id", id, "v", 0)),
                                new Event(1, row("id", id, "v", 0, "p", id / 2)),
                                new Event(2, row("id", id, "v", 0, "p", id, "q", id / 3))))
                        .toList());

        assertThat(twins.refused).isEmpty();
        assertThat(twins.sent("INSERT")).isLessThan(10);
    }

    /** A refusal has the batch replayed, so most of these are too short to hold one. */
    @Test
    void anyHistoryOfLinkedTablesEndsAsOneByOne() throws SQLException {
        Random random = new Random(4);
        Twins twins = family();
        for (int batch = 0; batch < Integer.getInteger("jqwik.tries.default", 40); batch++) {
            twins.refused.clear();
            twins.letters.clear();
            twins.write(Stream.generate(() -> {
                        int table = random.nextInt(3);
                        Map<String, Object> row = row(
                                "id",
                                random.nextInt(4),
                                "v",
                                random.nextInt(20),
                                "p",
                                random.nextInt(4),
                                "q",
                                random.nextInt(4));
                        row.keySet()
                                .retainAll(List.of("id", "v", "p", "q")
                                        .subList(
                                                0,
                                                random.nextInt(4) == 0 ? 1 : random.nextInt(5) == 0 ? 2 : table + 2));
                        return new Event(table, row);
                    })
                    .limit(random.nextInt(3, 9))
                    .toList());
        }
    }
}
