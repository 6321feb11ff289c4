package io.rdssink.contract;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Applies each record of a history alone, in plain SQL. It shares no code with the sink. */
final class OneByOne {
    private final Connection connection;
    private final String table;
    private final History history;

    OneByOne(Connection connection, String table, History history) {
        this.connection = connection;
        this.table = table;
        this.history = history;
    }

    /** Returns false if the record is refused. */
    boolean apply(History.Event event) {
        try {
            Object key = history.key(event);
            boolean soft = history.has(History.Feature.SOFT_DELETE);
            if (event.kind() == History.Kind.TRUNCATE) {
                if (history.has(History.Feature.TRUNCATE)) {
                    run(soft ? "UPDATE " + table + " SET gone = 1" : "DELETE FROM " + table, List.of());
                }
                return true;
            }
            boolean versioned = history.has(History.Feature.VERSION) && event.kind() != History.Kind.TOMBSTONE;
            boolean stale = versioned
                    && run("SELECT 1 FROM " + table + " WHERE id = ? AND ver > ?", List.of(key, event.version()));
            if (event.kind() != History.Kind.UPSERT) {
                if (!stale) {
                    run(
                            (soft
                                            ? "UPDATE " + table + " SET gone = 1"
                                                    + (versioned ? ", ver = " + event.version() : "")
                                            : "DELETE FROM " + table)
                                    + " WHERE id = ?",
                            List.of(key));
                }
                return true;
            }
            Map<String, Object> fields = new LinkedHashMap<>(event.fields());
            fields.put("ver", event.version());
            if (soft) {
                fields.put("gone", 0);
            }
            if ("too long".equals(fields.get("v"))
                    || (history.has(History.Feature.NOT_NULL) && fields.containsKey("v") && fields.get("v") == null)) {
                return false;
            }
            if (run("SELECT 1 FROM " + table + " WHERE id = ?", List.of(key))) {
                if (!stale && !history.mode().equals("insert-missing")) {
                    update(key, fields);
                }
            } else if (!history.mode().equals("update-only")) {
                insert(key, fields);
            }
            return true;
        } catch (SQLException refused) {
            return false;
        }
    }

    private void insert(Object key, Map<String, Object> fields) throws SQLException {
        fields.put("id", key);
        run(
                "INSERT INTO " + table + " (" + String.join(", ", fields.keySet()) + ") VALUES (?"
                        + ", ?".repeat(fields.size() - 1) + ")",
                fields.values());
    }

    private void update(Object key, Map<String, Object> fields) throws SQLException {
        if (history.has(History.Feature.EXCLUDED)) {
            fields.remove("created");
        }
        if (!fields.isEmpty()) {
            String assignments = String.join(" = ?, ", fields.keySet()) + " = ?";
            fields.put("id", key);
            run("UPDATE " + table + " SET " + assignments + " WHERE id = ?", fields.values());
        }
    }

    /** Returns whether a query found a row. */
    private boolean run(String sql, Collection<Object> values) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            int place = 1;
            for (Object value : values) {
                statement.setObject(place++, value);
            }
            return statement.execute() && statement.getResultSet().next();
        }
    }
}
