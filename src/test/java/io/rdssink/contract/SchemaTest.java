package io.rdssink.contract;

import static io.rdssink.contract.Change.upsert;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tables that the sink creates, and tables that change. */
class SchemaTest extends OnEveryEngine {
    private static final String FIELDS = "{'field':'id','type':'int32'},{'field':'v','type':'string'},"
            + "{'field':'price','type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2','connect.decimal.precision':'8'}}";

    @Test
    void aTableIsCreatedFromColumnsOfEveryFlinkType() {
        String table = db.newTableName();
        String columns =
                "id STRING, b BOOLEAN, t TINYINT, n BIGINT, d DECIMAL(6,2), f DOUBLE, born DATE, clock TIME(3), ts TIMESTAMP(3), z TIMESTAMP_LTZ(3), bin BYTES, doc ARRAY<INT>, u UUID, v VARCHAR(4)";
        Sink sink = sink(table, "autoCreate=true&primaryKey=id&columns=RAW(" + columns + ")");

        sink.send(
                json(
                        "{'id':'a','b':true,'t':-1,'n':9007199254740993,'d':1.5,'f':0.25,'born':'2026-03-31','clock':'10:00:00','ts':'2026-03-31T10:00:00',"
                                + "'z':'2026-03-31T10:00:00Z','bin':'AP8=','doc':[1],'u':'00000000-0000-0000-0000-000000000001','v':'日本'}"),
                row("id", "a", "d", 2.5));

        assertThat(db.rows("SELECT id, b, t, n, d, bin, v FROM " + table))
                .containsExactly("a,1,-1,9007199254740993,2.5,00ff,日本");
        sink.assertRefuses(row("id", "a", "v", "12345"), "v");
    }

    @Test
    void aTableIsCreatedFromTheSchemaOfAnEvent() {
        String table = db.newTableName();

        sink(table, "autoCreate=true&primaryKey=id")
                .send(event("c", "{'id':1,'v':'a','price':'BNI='}"), event("u", "{'id':1,'v':'b','price':'BNI='}"));

        assertThat(rowsOf(table)).containsExactly("1,b,12.34");
    }

    @Test
    void eventsThatNameNoKeyCreateNoTable() {
        assertThat(sink(db.newTableName(), "autoCreate=true").failureOf(event("c", "{'id':1}")))
                .hasMessageContaining("primaryKey");
    }

    @Test
    void aNewFieldGetsANullableColumnThatHoldsItsLaterValuesToo() {
        String table = db.createTable(ID_AND_V);

        flush(
                table,
                "autoEvolve=true",
                upsert("id", 1, "v", "a", "note", null),
                new Change(null, json("{'id':2,'n':5,'note':'日本','rate':0.5}")),
                new Change(null, json("{'id':3,'n':5000000000,'rate':1234.125}")),
                new Change(null, event("u", "{'id':1,'v':'b','price':'BNI='}")));

        assertThat(db.rows("SELECT id, v, n, note, rate, price FROM " + table + " ORDER BY id"))
                .containsExactly(
                        "1,b,NULL,NULL,NULL,12.34", "2,NULL,5,日本,0.5,NULL", "3,NULL,5000000000,NULL,1234.125,NULL");
    }

    @Test
    void aFieldsNameNeverBecomesSql() {
        String table = db.createTable(ID_AND_V);
        // Babelfish cannot add a column whose name has a bracket.
        String name = db.isBabelfish() ? "x` INT; DROP TABLE t --" : "x` INT]; DROP TABLE t --";
        Sink sink = sink(table, "autoEvolve=true").send(row("id", 1, name, 7));

        sink.assertRefuses(row("id", 2, "x".repeat(64), 1), "x".repeat(64));

        assertThat(rowsOf(table)).containsExactly("1,NULL,7");
    }

    @Test
    void instancesThatRaceToCreateAndEvolveAllSucceed() {
        String table = db.newTableName();
        List<Sink> sinks = IntStream.range(0, 3)
                .mapToObj(i -> sink(table, "autoCreate=true&autoEvolve=true&primaryKey=id&sinkId=" + i))
                .toList();

        List<CompletableFuture<Sink>> sending = IntStream.range(0, 3)
                .mapToObj(i -> CompletableFuture.supplyAsync(
                        () -> sinks.get(i).send(event("c", "{'id':" + i + "}"), row("id", i, "extra", i)),
                        task -> new Thread(task).start()))
                .toList();

        assertThat(sending).allSatisfy(sent -> assertThat(sent).succeedsWithin(Duration.ofSeconds(90)));
        assertThat(db.rows("SELECT id, extra FROM " + table + " ORDER BY id")).containsExactly("0,0", "1,1", "2,2");
    }

    @Test
    void anUnknownFieldIsIgnoredOnlyAfterTheCatalogIsReadAgain() {
        String table = db.createTable(ID_AND_V);
        Sink sink = sink(table, "unknownFields=ignore").send(row("id", 1, "v", "a", "other", 1));

        db.execute("ALTER TABLE " + table + " ADD n INT");
        sink.send(row("id", 2, "n", 5, "other", 1));

        assertThat(rowsOf(table)).containsExactly("1,a,NULL", "2,NULL,5");
    }

    private static String event(String op, String after) {
        return json("{'schema':{'type':'struct','fields':[{'field':'after','type':'struct','fields':[" + FIELDS
                + "]}]},'payload':{'op':'" + op + "','after':" + after + "}}");
    }
}
