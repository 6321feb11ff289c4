package io.rdssink.contract;

import static io.rdssink.contract.Change.delete;
import static io.rdssink.contract.Change.upsert;
import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.RdsSinkAggregationStrategy;
import io.rdssink.RdsSinkEndpoint;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import org.apache.camel.AggregationStrategy;
import org.apache.camel.builder.RouteBuilder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The sink's strategy in a stock {@code aggregate()}, whose output the endpoint takes as a body. */
class AggregationStrategyTest extends OnEveryEngine {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aGroupKeepsTheKindAndOrderOfItsChanges(boolean folding) throws Exception {
        String table = db.createTable("id INT PRIMARY KEY, a INT, b INT DEFAULT 9");
        insert(table, "3, 5, 5", "4, 5, 5");
        Sink aggregator = aggregator(table, folding, 6);

        aggregator
                .send(row("id", 1, "a", 1), json("[{'id':'1','b':2},{'id':2,'a':2}]"))
                .apply(delete("id", 3), upsert("id", 3, "a", 1), upsert("id", 5, "a", 5));
        assertCountStays(table, 2);
        aggregator.apply(delete("id", 4));

        eventually().untilAsserted(() -> assertThat(rowsOf(table)).containsExactly("1,1,2", "2,2,9", "3,1,9", "5,5,9"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theHeaderOfAGroupsFirstMessageIsNotThatOfTheRest(boolean folding) throws Exception {
        String table = db.createTable(ID_AND_V);
        insert(table, "1, 'a'");

        aggregator(table, folding, 2).apply(delete("id", 1)).send(numbered(2, 2));

        eventually().untilAsserted(() -> assertThat(rowsOf(table)).containsExactly("2,v2"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void withNoKeyEveryGroupIsAppendedOnce(boolean folding) throws Exception {
        String table = db.createTable("id INT, v VARCHAR(10)");
        Sink aggregator = aggregator(table, folding, 3);

        for (int n = 0; n < 6; n++) {
            aggregator.send(new ByteArrayInputStream(json("{'id':1,'v':'a'}").getBytes(StandardCharsets.UTF_8)));
        }

        assertCountStays(table, 6);
    }

    private Sink aggregator(String table, boolean folding, int completionSize) throws Exception {
        RdsSinkEndpoint endpoint = context.getEndpoint(db.uri(table), RdsSinkEndpoint.class);
        AggregationStrategy strategy =
                folding ? new RdsSinkAggregationStrategy(endpoint) : new RdsSinkAggregationStrategy();
        RouteBuilder.addRoutes(
                context,
                routes -> routes.from("direct:aggregate")
                        .aggregate(routes.constant(true), strategy)
                        .completionSize(completionSize)
                        .to(endpoint));
        return open("direct:aggregate");
    }
}
