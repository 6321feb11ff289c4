package io.rdssink.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Database;
import io.rdssink.testing.Topic;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A numbered stream of orders. Each key comes four times within a thousand records and never again, so that later
 * records cannot cover up for a stretch that was lost.
 */
final class Orders {
    static final String KEYED = "id INT PRIMARY KEY, seq INT, customer VARCHAR(20), amount DECIMAL(10,2)";
    static final String KEYLESS = "id INT, seq INT, customer VARCHAR(20), amount DECIMAL(10,2)";

    static final String CONNECT_FIELDS =
            "{'field':'id','type':'int32'},{'field':'seq','type':'int32'},{'field':'customer','type':'string'},{'field':'amount','type':'double'}";
    static final String AVRO = "{'type':'record','name':'Order','fields':["
            + CONNECT_FIELDS.replace("'field'", "'name'").replace("int32", "int") + "]}";

    private Orders() {}

    static void send(Topic topic, int from, int to) {
        send(topic, from, to, json -> json);
    }

    static void send(Topic topic, int from, int to, Function<String, ?> encoding) {
        topic.sendKeyed(from, to, seq -> String.valueOf(id(seq)), seq -> encoding.apply(json(seq)));
    }

    /** The table holds the last record of each key among the first {@code records}, and nothing else. */
    static void assertUpserted(Database database, String table, int records) {
        assertUpserted(database, table, IntStream.range(0, records));
    }

    static void assertUpserted(Database database, String table, IntStream records) {
        Map<Integer, Integer> last = new HashMap<>();
        records.forEach(seq -> last.put(id(seq), seq));
        assertHolds(database, table, last.values().stream().map(Orders::row).toList());
    }

    /** The table holds each of the first {@code records} once. */
    static void assertAppended(Database database, String table, int records) {
        assertHolds(
                database,
                table,
                IntStream.range(0, records).mapToObj(Orders::row).toList());
    }

    private static void assertHolds(Database database, String table, List<String> expected) {
        Set<String> missing = new HashSet<>(expected);
        List<String> surplus = database.rows("SELECT id, seq, customer, amount FROM " + table).stream()
                .filter(row -> !missing.remove(row))
                .toList();
        assertThat(missing.size() + surplus.size())
                .withFailMessage(
                        "%d rows are lost, such as %s; %d are stale or doubled, such as %s",
                        missing.size(),
                        missing.stream().limit(3).toList(),
                        surplus.size(),
                        surplus.stream().limit(3).toList())
                .isZero();
    }

    static int id(int seq) {
        return seq / 1000 * 250 + seq % 250;
    }

    static boolean isLastOfItsKey(int seq) {
        return seq % 1000 >= 750;
    }

    static String json(int seq) {
        return "{\"id\":" + id(seq) + ",\"seq\":" + seq + ",\"customer\":\"c" + seq % 97 + "\",\"amount\":" + seq
                + ".25}";
    }

    private static String row(int seq) {
        return id(seq) + "," + seq + ",c" + seq % 97 + "," + seq + ".25";
    }
}
