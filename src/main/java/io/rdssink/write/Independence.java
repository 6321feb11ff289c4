package io.rdssink.write;

import io.rdssink.batch.IndependentRun;
import io.rdssink.batch.Step;
import io.rdssink.connection.Database;
import io.rdssink.connection.Lease;
import io.rdssink.dialect.Dialect;
import io.rdssink.dialect.Errors;
import io.rdssink.dialect.RowConditions;
import io.rdssink.dialect.Session;
import io.rdssink.format.Printable;
import io.rdssink.table.Expression;
import io.rdssink.table.Target;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks a table whether the rows of an {@link IndependentRun} can interfere. One that cannot answer keeps its rows in order. */
final class Independence {
    private static final Logger LOG = LoggerFactory.getLogger(Sink.class);
    private static final int LEAST_ROWS = 800;

    private final Database database;
    private final Set<Target> unanswered = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    Independence(Database database) {
        this.database = database;
    }

    /** The steps as they are, unless they are one run that is shown to be independent. Null if the transaction must start again. */
    @Nullable
    List<Step> folded(Session session, List<Step> steps) throws SQLException {
        IndependentRun run = runOf(steps);
        Step.Verdict verdict = run == null ? Step.Verdict.MAY_MEET : ask(session, run);
        return verdict == Step.Verdict.NOT_ASKED
                ? null
                : verdict == Step.Verdict.INDEPENDENT ? IndependentRun.refold(steps) : steps;
    }

    /** What holds for a whole batch. It is asked before any transaction, so that writers may share the rows. */
    Step.Verdict verdict(List<Step> steps) {
        if (steps.isEmpty() || !steps.get(0).isOrdered() || IndependentRun.end(steps, 0) < steps.size()) {
            return Step.Verdict.NOT_ASKED;
        }
        IndependentRun run = runOf(steps);
        if (run == null) {
            return Step.Verdict.MAY_MEET;
        }
        try (Lease lease = database.lease(problem -> false)) {
            return ask(lease.session(), run);
        } catch (SQLException metAgainByTheTransaction) {
            return Step.Verdict.NOT_ASKED;
        }
    }

    private @Nullable IndependentRun runOf(List<Step> steps) {
        int rows = 0;
        for (Step step : steps) {
            rows += step.rows().size();
        }
        return rows >= LEAST_ROWS && !unanswered.contains(steps.get(0).target()) ? IndependentRun.of(steps) : null;
    }

    /** No verdict means that the question failed, and may have ended the session's transaction. */
    private Step.Verdict ask(Session session, IndependentRun run) throws SQLException {
        Dialect dialect = database.dialect();
        Target target = run.writes().target();
        if (!dialect.judgesRows(session)) {
            return Step.Verdict.MAY_MEET;
        }
        try {
            List<Expression> taken = run.indexes().stream()
                    .map(new RowConditions(dialect.catalog(), target)::isTaken)
                    .toList();
            return dialect.meeting(session, run.writes(), taken).isEmpty()
                    ? Step.Verdict.INDEPENDENT
                    : Step.Verdict.MAY_MEET;
        } catch (SQLException e) {
            if (database.classify(e) == Errors.Fault.PASSING) {
                throw e;
            }
            unanswered.add(target);
            LOG.info(
                    "Rows for {} keep their order, since its unique values cannot be looked up: {}",
                    Printable.line(target.table().sql()),
                    database.describe(e));
            return Step.Verdict.NOT_ASKED;
        }
    }
}
