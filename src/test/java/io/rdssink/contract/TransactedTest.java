package io.rdssink.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Engine;
import java.util.ArrayList;
import java.util.List;
import org.apache.camel.builder.RouteBuilder;
import org.junit.jupiter.api.Test;

/** In a transacted route the rows are committed before the route goes on, and so before its transaction ends. */
class TransactedTest extends SinkTestSupport {
    @Test
    void eachPartOfASplitWaitsForItsCommitOnTheRoutesThread() throws Exception {
        db = Engine.H2.database();
        String table = db.createTable(ID_AND_V);
        List<String> seen = new ArrayList<>();
        Thread sender = Thread.currentThread();
        RouteBuilder.addRoutes(
                context,
                routes -> routes.from("direct:transacted")
                        .split(routes.body())
                        .to(db.uri(table, "flushIntervalMs=0"))
                        .process(part -> seen.add(
                                db.count(table) + " " + Thread.currentThread().equals(sender))));

        template.send("direct:transacted", exchange -> {
            exchange.getExchangeExtension().setTransacted(true);
            exchange.getIn().setBody(numbered(1, 2));
        });

        assertThat(seen).containsExactly("1 true", "2 true");
    }
}
