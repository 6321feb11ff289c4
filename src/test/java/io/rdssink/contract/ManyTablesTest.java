package io.rdssink.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.apache.camel.builder.RouteBuilder;
import org.junit.jupiter.api.Test;

/** One sink whose messages choose the table. */
class ManyTablesTest extends OnEveryEngine {
    @Test
    void parentAndChildTablesSeeTheStreamsOrder() {
        String parent = db.createTable(ID_AND_V);
        String child =
                db.createTable("id INT PRIMARY KEY, parent INT, FOREIGN KEY (parent) REFERENCES " + parent + " (id)");
        String allowed = "allowedTables=t_*&parallelism=3";

        flush(
                "{table}",
                allowed,
                event("c", parent, "{'id':1,'v':'a'}"),
                event("c", child, "{'id':7,'parent':1}"),
                event("u", parent, "{'id':1,'v':'b'}"));
        assertThat(rowsOf(parent)).containsExactly("1,b");
        assertThat(rowsOf(child)).containsExactly("7,1");

        flush(
                "{table}",
                allowed,
                event("u", parent, "{'id':1,'v':'c'}"),
                event("d", child, "{'id':7}"),
                event("d", parent, "{'id':1}"));
        assertThat(rowsOf(parent)).isEmpty();
    }

    @Test
    void aHeaderOrTheTopicFillsInPartOfTheName() {
        String first = db.createTable(ID_AND_V);
        String second = db.createTable(ID_AND_V);
        String uri = db.uri("{topic}_{header.part}", "allowedTables=" + first + "," + second);

        for (String table : List.of(first, second)) {
            template.sendBodyAndHeaders(
                    uri,
                    "id,v\n1," + table.length(),
                    Map.of("CamelKafkaTopic", "t", "part", table.substring(2).getBytes(StandardCharsets.UTF_8)));
            assertThat(rowsOf(table)).containsExactly("1," + table.length());
        }
    }

    @Test
    void aTableThatIsNotAllowedIsRefusedAndItsLetterGoesBackOnceItIs() {
        String table = db.createTable(ID_AND_V);
        Letters letters = new Letters(context);

        template.sendBodyAndHeader(
                db.uri("{header.to}", join("allowedTables=other", letters.option())),
                row("id", 1, "v", "a"),
                "to",
                table);
        assertThat(letters.all("table")).containsExactly(table);
        assertThat(rowsOf(table)).isEmpty();

        sink("{header.to}", "allowedTables=t_*").send(letters.lines());
        assertThat(rowsOf(table)).containsExactly("1,a");
    }

    @Test
    void aNameFromAMessageIsOnlyLookedUp() {
        String table = db.createTable(ID_AND_V);
        Letters letters = new Letters(context);
        Sink sink = sink("{table}", join("allowedTables=*", letters.option()));

        assertThat(sink.failureOf(event("c", table + "; DROP TABLE " + table, "{'id':1}")))
                .hasMessageContaining("does not exist");
        assertThat(letters.all("reason")).isEmpty();
        sink.apply(event("c", "rdssink_offsets", "{'id':1}"), event("c", table, "{'id':1,'v':'a'}"));

        assertThat(letters.all("table")).containsExactly("rdssink_offsets");
        assertThat(rowsOf(table)).containsExactly("1,a");
    }

    @Test
    void aPlaceholderNeedsAllowedTables() {
        assertThat(startFailure(db.uri("{table}"))).contains("allowedTables");
    }

    private static Change event(String op, String table, String row) {
        return new Change(
                null,
                json("{'op':'" + op + "','source':{'table':'" + table + "'},'" + (op.equals("d") ? "before" : "after")
                        + "':" + row + "}"));
    }

    @Test
    void thePartsOfASplitKeepTheirOrderAcrossASinkForEachTable() throws Exception {
        String parent = db.createTable(ID_AND_V);
        String child =
                db.createTable("id INT PRIMARY KEY, parent INT, FOREIGN KEY (parent) REFERENCES " + parent + " (id)");
        RouteBuilder.addRoutes(
                context,
                routes -> routes.from("direct:both")
                        .split(routes.body())
                        .choice()
                        .when(routes.body().contains("parent"))
                        .to(db.uri(child, "batchSize=1&bufferSize=1"))
                        .otherwise()
                        .to(db.uri(parent)));

        template.sendBody(
                "direct:both", List.of(json("{'id':1}"), json("{'id':7,'parent':1}"), json("{'id':8,'parent':1}")));

        assertThat(rowsOf(child)).containsExactly("7,1", "8,1");
    }

    @Test
    void aMessageShapedLikeADeadLetterCannotLeaveTheTemplate() {
        String table = db.createTable(ID_AND_V);

        sink("in_{topic}", "allowedTables=*")
                .refusalOf(row("table", table, "origin", "", "column", null, "reason", "", "record", json("{'id':1}")));

        assertThat(rowsOf(table)).isEmpty();
    }
}
