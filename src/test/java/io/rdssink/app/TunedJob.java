package io.rdssink.app;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Broker;
import io.rdssink.testing.Database;
import io.rdssink.testing.Jar;
import io.rdssink.testing.Topic;
import java.io.IOException;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A route for {@link Orders} whose tables take one of the sink's faster ways of writing. It has a topic of its own. */
final class TunedJob {

    enum Kind {
        /** Folded after a look-up of its values. */
        UNIQUE(", UNIQUE (seq)", ""),
        /** One guarded upsert. */
        VERSIONED("", "&versionColumn=seq"),
        /** Its bad rows are found by a query. */
        CHECKED(", CHECK (customer <> 'c0')", "&" + DeadLetters.to("checked.jsonl")),
        /** A parent and a child, whose rows come in turns and are sorted into rounds. */
        LINKED("", "{table}&allowedTables=*");

        final String constraint;
        final String options;

        Kind(String constraint, String options) {
            this.constraint = constraint;
            this.options = options;
        }
    }

    /** In the text of both {@code UNIQUE}'s and {@code CHECKED}'s query. */
    static final String LOOK_UP = "SELECT s.n";

    private static final IntPredicate FOR_THE_CHILD = seq -> seq / 250 % 2 == 1;

    private static final IntPredicate REFUSED = seq -> seq % 97 == 0;

    private final Topic topic = Broker.shared().topic(4);
    private final Kind kind;
    private final Database database;
    private final String table;

    TunedJob(Kind kind, Database database, Jar jar) {
        this.kind = kind;
        this.database = database;
        this.table = database.createTable(Orders.KEYED + kind.constraint);
        if (kind == Kind.LINKED) {
            database.execute(
                    "CREATE TABLE " + table + "_a (" + Orders.KEYED + ")",
                    "CREATE TABLE " + table + "_b (" + Orders.KEYED + ", FOREIGN KEY (id) REFERENCES " + table
                            + "_a (id))");
        }
        // The interval gathers a burst into a batch that is large enough for a look-up.
        jar.write("routes/" + kind + ".yaml", """
        - from:
            uri: "kafka:%s?groupId=%s"
            steps:
              - setHeader: {name: origin, constant: shop}
              - to: "rdssink:jdbc?flushIntervalMs=300&tableName=%s"
        """.formatted(topic.name(), topic.group(), table + kind.options));
    }

    String table() {
        return table;
    }

    void send(int from, int to) {
        topic.sendKeyed(
                from,
                to,
                seq -> String.valueOf(Orders.id(seq)),
                seq -> kind != Kind.LINKED
                        ? Orders.json(seq)
                        : "{\"op\":\"c\",\"before\":null,\"after\":" + Orders.json(seq) + ",\"source\":{\"table\":\""
                                + (FOR_THE_CHILD.test(seq) ? "_b" : "_a") + "\"}}");
    }

    long committed() {
        return topic.committed();
    }

    void assertStored(Jar jar, int records) throws IOException {
        switch (kind) {
            case UNIQUE, VERSIONED -> Orders.assertUpserted(database, table, records);
            case LINKED -> {
                Orders.assertUpserted(
                        database, table + "_a", IntStream.range(0, records).filter(FOR_THE_CHILD.negate()));
                Orders.assertUpserted(
                        database, table + "_b", IntStream.range(0, records).filter(FOR_THE_CHILD));
            }
            case CHECKED -> {
                Orders.assertUpserted(
                        database, table, IntStream.range(0, records).filter(REFUSED.negate()));
                Set<String> letters = DeadLetters.read(jar, "checked.jsonl").stream()
                        .map(letter -> letter.get("record").asText())
                        .collect(Collectors.toSet());
                // A bad record that a later one replaces within a batch need not be reported.
                assertThat(refused(records, seq -> true).containsAll(letters))
                        .as("only bad records are dead letters")
                        .isTrue();
                assertThat(refused(records, Orders::isLastOfItsKey).stream()
                                .filter(record -> !letters.contains(record)))
                        .as("bad records without a dead letter")
                        .isEmpty();
            }
        }
    }

    private static Set<String> refused(int records, IntPredicate among) {
        return IntStream.range(0, records)
                .filter(REFUSED.and(among))
                .mapToObj(Orders::json)
                .collect(Collectors.toSet());
    }
}
