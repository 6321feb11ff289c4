package io.rdssink;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Database;
import io.rdssink.testing.Engine;
import java.util.Set;
import java.util.stream.Stream;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.camel.CamelContext;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The endpoint's MBean. */
class ManagementTest {
    private static final String JMX_DISABLED = "org.apache.camel.jmx.disabled";

    private CamelContext context;
    private final Database db = Engine.H2.database();

    /** JMX is off for all other tests. */
    @BeforeEach
    void startWithJmx() {
        System.setProperty(JMX_DISABLED, "false");
        DefaultCamelContext.setDisableJmx(false);
        context = new DefaultCamelContext();
        context.start();
    }

    @AfterEach
    void stop() {
        context.stop();
        System.setProperty(JMX_DISABLED, "true");
        DefaultCamelContext.clearOptions();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itCountsAndFlushesAndNoAttributeHoldsThePassword(boolean insideUrl) throws Exception {
        String table = db.createTable("id INT PRIMARY KEY, v VARCHAR(10)");
        String options = "delivery=buffered&flushIntervalMs=0";
        String uri = insideUrl
                ? "rdssink:h2?tableName=" + table + "&url=RAW(" + db.url() + ";USER=" + db.user() + ";PASSWORD="
                        + db.password() + ")&" + options
                : db.uri(table, options);
        RouteBuilder.addRoutes(context, routes -> routes.from("direct:in").to(uri));
        MBeanServer server =
                context.getManagementStrategy().getManagementAgent().getMBeanServer();
        Set<ObjectName> all = server.queryNames(
                new ObjectName("org.apache.camel:context=" + context.getManagementName() + ",*"), null);
        ObjectName sink = all.stream()
                .filter(name -> name.toString().matches(".*type=endpoints.*rdssink.*"))
                .findFirst()
                .orElseThrow();
        context.createProducerTemplate().sendBody("direct:in", "{\"id\":1}");
        assertThat((Long) server.getAttribute(sink, "BufferedBytes")).isPositive();

        server.invoke(sink, "flush", null, null);

        assertThat(db.count(table)).isOne();
        assertThat(server.getAttribute(sink, "RowsWritten")).isEqualTo(1L);
        for (ObjectName name : all) {
            String[] attributes = Stream.of(server.getMBeanInfo(name).getAttributes())
                    .map(MBeanAttributeInfo::getName)
                    .toArray(String[]::new);
            assertThat(name + " " + server.getAttributes(name, attributes)).doesNotContain(db.password());
        }
    }
}
