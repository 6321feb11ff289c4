package io.rdssink.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Broker;
import io.rdssink.testing.Database;
import io.rdssink.testing.Engine;
import io.rdssink.testing.Jar;
import io.rdssink.testing.Topic;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The one-line Kafka route, in YAML on the runnable jar. */
class KafkaRouteIT {
    private final Broker broker = Broker.shared();
    private Jar jar;

    @BeforeEach
    void createFolder(@TempDir Path folder) {
        jar = new Jar(folder).connectTo(broker);
    }

    @AfterEach
    void killJar() {
        jar.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "POSTGRESQL", "SQLSERVER", "ORACLE", "MYSQL"})
    void twoHundredThousandRecordsLeaveTheRightTableThoughTheJarIsKilledInMidStream(Engine engine) throws Exception {
        Database database = engine.database();
        String table = database.createTable(Orders.KEYED);
        Topic topic = broker.topic(4);
        jar.connectTo(database)
                .route("orders", "kafka:" + topic.name(), "rdssink:" + database.dialect() + "?tableName=" + table)
                // Offsets are committed before the kill, and the dead member does not keep its partitions for 45 s.
                .set("camel.component.kafka.autoCommitIntervalMs", 200)
                .set("camel.component.kafka.sessionTimeoutMs", 3000)
                .set("camel.component.kafka.heartbeatIntervalMs", 300);
        Orders.send(topic, 0, 100_000);

        Jar.Run first = jar.start();
        first.eventually(() -> assertThat(committed(topic)).isPositive());
        Orders.send(topic, 100_000, 190_000);
        first.kill();
        Orders.send(topic, 190_000, 200_000);

        jar.start().eventually(() -> assertThat(committed(topic)).isEqualTo(200_000));
        Orders.assertUpserted(database, table, 200_000);
    }

    @Test
    void withNoKafkaOptionRowsAndTombstonesSentWhileTheJarIsStoppedArriveAfterItsRestart() throws Exception {
        Database database = Engine.MARIADB.database();
        String table = database.createTable("id INT PRIMARY KEY, v VARCHAR(10)");
        String contents = "SELECT id, v FROM " + table + " ORDER BY id";
        Topic topic = broker.topic("orders", 1);
        jar.connectTo(database).example("kafka.yaml", table);
        topic.sendKeyed(1, 4, String::valueOf, id -> "{\"id\":" + id + ",\"v\":\"old\"}");

        Jar.Run first = jar.start();
        first.eventually(() -> assertThat(database.rows(contents)).containsExactly("1,old", "2,old", "3,old"));
        first.terminate();

        List<String> groups = topic.groups();
        assertThat(groups).hasSize(1);
        assertThat(first.output()).contains(groups.get(0));
        assertThat(committed(topic)).isEqualTo(3);

        database.execute("UPDATE " + table + " SET v = 'untouched' WHERE id = 3");
        topic.sendKeyed("1", null);
        topic.sendKeyed("{\"id\":2}", null);
        topic.sendKeyed("4", "{\"id\":4,\"v\":\"new\"}");

        Jar.Run second = jar.start("run", "routes/kafka.yaml");
        second.eventually(() -> assertThat(database.rows(contents)).containsExactly("3,untouched", "4,new"));
        second.terminate();

        assertThat(topic.groups()).isEqualTo(groups);
        assertThat(committed(topic)).isEqualTo(6);
        assertThat(first.output() + second.output()).doesNotContain(database.password(), "\tat ");
    }

    /** The route names no group, so ask the broker which one reads the topic. */
    private static long committed(Topic topic) {
        return topic.groups().stream().mapToLong(topic::committed).sum();
    }
}
