package io.rdssink.write;

import io.rdssink.batch.Entry;
import io.rdssink.batch.Step;
import java.sql.SQLException;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Stores a batch, and when the database refuses it, replays the original records in order, halving, until the guilty
 * ones stand alone. It relies on neither savepoints nor update counts, which a trigger can spoil.
 */
final class Replay {
    private final Committer committer;
    private final Database database;

    Replay(Committer committer, Database database) {
        this.committer = committer;
        this.database = database;
    }

    /** @param folded the parcels' rows, if they are folded already */
    void store(List<Parcel> parcels, @Nullable List<Step> folded) {
        if (committer.commit(parcels, folded) == null) {
            return;
        }
        if (parcels.size() == 1) {
            storeAlone(parcels.get(0));
        } else {
            store(parcels.subList(0, parcels.size() / 2), null);
            store(parcels.subList(parcels.size() / 2, parcels.size()), null);
        }
    }

    /** The first try here is the parcel's second, so a race with another writer of the same key makes no dead letter. */
    private void storeAlone(Parcel parcel) {
        int cleared = 0;
        for (SQLException error = committer.commit(List.of(parcel), null);
                error != null;
                error = committer.commit(List.of(parcel), null)) {
            List<Entry> entries = parcel.entries;
            Guilty guilty = entries.size() == 1
                    ? new Guilty(0, error)
                    : firstGuilty(cleared, entries.size(), count -> committer.rehearse(parcel, count));
            if (guilty == null || entries.get(guilty.index()).rows().isEmpty()) {
                parcel.feed.fail(
                        parcel,
                        Failure.unavailable("The database refused a message, but none of its records alone: "
                                + database.describe(error)));
                return;
            }
            Entry entry = entries.get(guilty.index());
            parcel.refuse(guilty.index(), database.refusal(guilty.error(), entry));
            cleared = guilty.index() + 1;
        }
    }

    record Guilty(int index, SQLException error) {}

    /**
     * Finds a record that fails after those before it have passed.
     *
     * @param cleared how many records at the start are known to pass
     * @param rehearsal writes so many records, rolls back, and gives the error if there was one
     */
    static @Nullable Guilty firstGuilty(int cleared, int size, IntFunction<@Nullable SQLException> rehearsal) {
        int passes = cleared;
        int fails = size;
        SQLException error = rehearsal.apply(size);
        while (error != null && fails - passes > 1) {
            int middle = (passes + fails) >>> 1;
            SQLException shorter = rehearsal.apply(middle);
            if (shorter == null) {
                passes = middle;
            } else {
                fails = middle;
                error = shorter;
            }
        }
        return error == null ? null : new Guilty(fails - 1, error);
    }
}
