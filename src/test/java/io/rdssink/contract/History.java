package io.rdssink.contract;

import io.rdssink.testing.Database;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;

/** A table's shape, a sink's options, and the records that are sent, all drawn at random. */
record History(Set<Feature> features, String mode, int batchSize, int writers, List<Event> events) {
    enum Feature {
        TEXT_KEY,
        CHECK,
        UNIQUE,
        NOT_NULL,
        EXCLUDED,
        VERSION,
        SOFT_DELETE,
        TRUNCATE
    }

    /** @param flush whether the sender waits for a commit after this record */
    record Event(Kind kind, int key, int spelling, int version, Map<String, Object> fields, boolean flush) {}

    enum Kind {
        UPSERT,
        DELETE,
        /** A delete with no version. */
        TOMBSTONE,
        TRUNCATE
    }

    static Arbitrary<History> any() {
        Arbitrary<Integer> small = Arbitraries.of(0, 1, 2, 3, 4, 5);
        Arbitrary<Map<String, Object>> fields = Combinators.combine(
                        small.injectNull(0.1),
                        Arbitraries.of("a", "b", "c", "d", "e", "f", "g", "too long")
                                .injectNull(0.05),
                        Arbitraries.of(-1, 0, 1, 2, 3, 4),
                        small,
                        small,
                        Arbitraries.frequencyOf(
                                Tuple.of(1, Arbitraries.just(31)),
                                Tuple.of(1, Arbitraries.integers().between(0, 31))))
                .as((a, v, n, seat, created, carried) -> {
                    Map<String, Object> all =
                            SinkTestSupport.row("a", a, "v", v, "n", n, "seat", seat, "created", created);
                    List<String> names = List.copyOf(all.keySet());
                    all.keySet().removeIf(name -> (carried >> names.indexOf(name) & 1) == 0);
                    return all;
                });
        Arbitrary<Event> event = Combinators.combine(
                        Arbitraries.frequency(
                                Tuple.of(40, Kind.UPSERT),
                                Tuple.of(7, Kind.DELETE),
                                Tuple.of(3, Kind.TOMBSTONE),
                                Tuple.of(1, Kind.TRUNCATE)),
                        small,
                        Arbitraries.of(0, 1, 2),
                        small,
                        fields,
                        oneIn(20))
                .as(Event::new);
        return Combinators.combine(
                        oneIn(3).list().ofSize(Feature.values().length).map(History::chosen),
                        Arbitraries.of("upsert", "upsert", "upsert", "insert-missing", "update-only"),
                        Arbitraries.of(0, 1, 2, 3, 7, 100),
                        Arbitraries.of(1, 2, 3),
                        event.list().ofMinSize(1).ofMaxSize(60).withSizeDistribution(RandomDistribution.uniform()))
                .as(History::new);
    }

    private static Set<Feature> chosen(List<Boolean> draws) {
        Iterator<Boolean> draw = draws.iterator();
        return Stream.of(Feature.values()).filter(feature -> draw.next()).collect(Collectors.toSet());
    }

    private static Arbitrary<Boolean> oneIn(int times) {
        return Arbitraries.frequency(Tuple.of(times - 1, false), Tuple.of(1, true));
    }

    boolean has(Feature feature) {
        return features.contains(feature);
    }

    String columns(Database db) {
        String text = switch (db.dialect()) {
            case "h2" -> "VARCHAR_IGNORECASE(5)";
            default -> "VARCHAR(5)";
        };
        return "id " + (has(Feature.TEXT_KEY) ? text : "INT") + " PRIMARY KEY, a INT DEFAULT 9, v VARCHAR(5)"
                + (has(Feature.NOT_NULL) ? " NOT NULL" : "") + ", n INT" + (has(Feature.CHECK) ? " CHECK (n >= 0)" : "")
                + ", seat INT" + (has(Feature.UNIQUE) ? " UNIQUE" : "") + ", created INT, ver INT, gone INT";
    }

    String options() {
        return "batchSize=" + batchSize + "&parallelism=" + writers
                + (has(Feature.EXCLUDED) ? "&excludeUpdateColumns=created" : "") + "&mode=" + mode + "&allowTruncate="
                + has(Feature.TRUNCATE)
                + (has(Feature.VERSION) ? "&versionColumn=ver" : "")
                + (has(Feature.SOFT_DELETE) ? "&softDeleteColumn=gone" : "");
    }

    /** The key as the database is given it. Whether two spellings of a text are one key is the database's business. */
    Object key(Event event) {
        return has(Feature.TEXT_KEY)
                ? List.of("k", "K", "k").get(event.spelling()) + event.key() + (event.spelling() == 2 ? " " : "")
                : event.key();
    }

    /** The record as it is sent, a number key in any of its spellings. */
    Map<String, Object> body(Event event) {
        if (event.kind() == Kind.TRUNCATE) {
            return Map.of("op", "t", "source", Map.of("connector", "postgresql"));
        }
        Map<String, Object> body = new LinkedHashMap<>(event.fields());
        if (event.kind() != Kind.TOMBSTONE) {
            body.put("ver", event.version());
        }
        body.put(
                "id",
                has(Feature.TEXT_KEY)
                        ? key(event)
                        : List.of(event.key(), "" + event.key(), (double) event.key())
                                .get(event.spelling()));
        return body;
    }
}
