package io.rdssink.dialect;

import io.rdssink.batch.Step;
import io.rdssink.table.Row;
import io.rdssink.table.Rows;
import io.rdssink.table.Target;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** Finds out which SQL a dialect would send, by letting it write to a connection that only takes notes. */
public final class Statements {
    private final Set<String> noted = new LinkedHashSet<>();

    private Statements() {}

    /** For two whole rows, and two deletes. */
    public static List<String> of(Dialect dialect, Target target) throws SQLException {
        Statements statements = new Statements();
        Session session = new Session(statements.recorder(Connection.class), 0, Integer.MAX_VALUE);
        for (Row row : Rows.samples(target)) {
            dialect.write(session, new Step(target, row.action(), row.present(), List.of(row, row)));
        }
        return List.copyOf(statements.noted);
    }

    /** A query finds one row, so that both an update and an insert follow it. */
    private <T> T recorder(Class<T> type) {
        AtomicInteger rows = new AtomicInteger(1);
        return type.cast(java.lang.reflect.Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> {
                    if (arguments != null && method.getName().matches("prepareStatement|execute")) {
                        noted.add((String) arguments[0]);
                    }
                    Class<?> result = method.getReturnType();
                    if (result == boolean.class) {
                        return method.getName().equals("next") && rows.getAndDecrement() > 0;
                    } else if (result == int.class) {
                        return method.getName().equals("getUpdateCount") ? -1 : 0;
                    }
                    return result.isInterface() ? recorder(result) : null;
                }));
    }
}
