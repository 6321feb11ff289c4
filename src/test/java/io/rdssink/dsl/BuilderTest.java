package io.rdssink.dsl;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.RdsSinkConfiguration;
import io.rdssink.RdsSinkEndpoint;
import io.rdssink.testing.Database;
import io.rdssink.testing.Engine;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Map;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.apache.camel.Endpoint;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.spi.UriParam;
import org.apache.camel.test.junit5.CamelTestSupport;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BuilderTest extends CamelTestSupport {
    private final Database db = Engine.H2.database();

    static Stream<Field> options() {
        return Stream.of(RdsSinkConfiguration.class.getDeclaredFields())
                .filter(field -> field.isAnnotationPresent(UriParam.class)
                        && !field.getName().equals("tableName"));
    }

    @ParameterizedTest
    @MethodSource("options")
    void everyOptionHasAMethodThatSetsIt(Field option) throws Exception {
        String name = option.getName().replaceFirst("Ms$", "");
        Method method = Stream.of(RdsSinkBuilder.class.getMethods())
                .filter(candidate -> candidate.getName().equals(name))
                .findFirst()
                .orElse(null);
        assertThat(method).as("a method for " + option.getName()).isNotNull();
        RdsSinkBuilder builder = RdsSinks.h2("t");

        method.invoke(builder, sample(method.getParameterTypes()[0]));

        option.setAccessible(true);
        assertThat(option.get(builder.resolve(context, RdsSinkEndpoint.class).getConfiguration()))
                .isNotEqualTo(option.get(new RdsSinkConfiguration()));
    }

    private static Object sample(Class<?> type) {
        return type.isEnum()
                ? type.getEnumConstants()[1]
                : Map.<Class<?>, Object>of(
                                String.class,
                                "x",
                                String[].class,
                                new String[] {"x"},
                                int.class,
                                7,
                                long.class,
                                7L,
                                boolean.class,
                                true,
                                Duration.class,
                                Duration.ofSeconds(7),
                                Charset.class,
                                StandardCharsets.UTF_16,
                                ZoneId.class,
                                ZoneId.of("Asia/Tokyo"),
                                Map.class,
                                Map.of("a", "b"),
                                DataSource.class,
                                new JdbcDataSource())
                        .get(type);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a&b+c)d", "RAW(x)&y=%41 #z", "{{open}} ${x}?", "#bean:x"})
    void aPasswordNeedsNoEscapingAndStaysOutOfTheUri(String password) throws Exception {
        String table = db.createTable("id INT PRIMARY KEY, v VARCHAR(10)");
        db.execute("CREATE USER u" + table + " PASSWORD '" + password + "' ADMIN");
        RdsSinkBuilder sink = RdsSinks.sqlServer("public." + table)
                .url(db.url())
                .userName("u" + table)
                .password(password)
                .columns("id INT", "v VARCHAR(10)")
                .primaryKey("id")
                .flushInterval(Duration.ofSeconds(1));
        RouteBuilder.addRoutes(context, routes -> routes.from("direct:in").to(sink));

        template.sendBody("direct:in", "id,v\n1,a\n1,b");

        assertThat(db.rows("SELECT * FROM " + table)).containsExactly("1,b");
        assertThat(sink.resolve(context).getEndpointUri()).doesNotContain(password);
    }

    @Test
    void itServesInToDWithADataSourceAndAPlaceholder() throws Exception {
        String table = db.createTable("id INT PRIMARY KEY, v VARCHAR(10)");
        JdbcDataSource source = new JdbcDataSource();
        source.setURL(db.url());
        source.setUser(db.user());
        source.setPassword(db.password());
        context.getPropertiesComponent().addOverrideProperty("key", "id");
        RouteBuilder.addRoutes(
                context,
                routes -> routes.from("direct:in")
                        .toD(RdsSinks.jdbc("${header.table}")
                                .dataSource(source)
                                .columns("{{key}}", "v")
                                .mode(RdsSinkBuilder.Mode.INSERT_MISSING)));

        template.sendBodyAndHeader("direct:in", "id,v\n1,a\n1,b", "table", table);

        assertThat(db.rows("SELECT * FROM " + table)).containsExactly("1,a");
    }

    @Test
    void equalBuildersShareAnEndpointAndOthersDoNot() {
        Endpoint first = RdsSinks.h2("t").password("one").resolve(context);

        assertThat(RdsSinks.h2("t").password("one").resolve(context)).isSameAs(first);
        assertThat(RdsSinks.h2("t").password("two").resolve(context)).isNotSameAs(first);
    }
}
