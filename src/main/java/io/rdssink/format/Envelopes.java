package io.rdssink.format;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells a change event from a plain row, and opens it. */
final class Envelopes {
    private Envelopes() {}

    static List<Change> open(Map<String, @Nullable Object> object, Operation operation) {
        Map<String, @Nullable Object> payload = Json.asObject(object.get("payload"));
        Map<String, @Nullable Object> event =
                payload != null && object.size() == 2 && object.containsKey("schema") ? payload : object;
        if (!(event.get("op") instanceof String op) || !(event.containsKey("before") || event.containsKey("after"))) {
            return List.of(new Change(operation, event));
        }
        Map<String, @Nullable Object> before = Json.asObject(event.get("before"));
        Map<String, @Nullable Object> after = Json.asObject(event.get("after"));
        Map<String, @Nullable Object> row = op.equals("d") ? before : after;
        if (row == null) {
            throw Refusal.of("the Debezium event carries no row, and so no key");
        }
        return List.of(op.equals("d") ? new Change(Operation.DELETE, row) : new Change(Operation.UPSERT, row, before));
    }
}
