import com.zaxxer.hikari.HikariDataSource;
import java.util.Map;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.model.dataformat.JsonLibrary;
import org.apache.camel.processor.aggregate.GroupedBodyAggregationStrategy;

/** The hand-made route: {@code Peer KAFKA_URI JDBC_URL USER PASSWORD SQL}. */
public class Peer {
    public static void main(String[] arguments) throws Exception {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(arguments[1]);
        pool.setUsername(arguments[2]);
        pool.setPassword(arguments[3]);
        CamelContext context = new DefaultCamelContext();
        context.getRegistry().bind("pool", pool);
        RouteBuilder.addRoutes(
                context,
                routes -> routes.from(arguments[0])
                        .unmarshal()
                        .json(JsonLibrary.Jackson, Map.class)
                        .aggregate(routes.constant(true), new GroupedBodyAggregationStrategy())
                        .completionSize(5000)
                        .completionInterval(1000)
                        .to("sql:" + arguments[4] + "?batch=true&batchAutoCommitDisabled=true&dataSource=#pool"));
        context.start();
        Thread.currentThread().join();
    }
}
