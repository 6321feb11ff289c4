package io.rdssink.write;

import io.rdssink.batch.Batch;
import io.rdssink.batch.Entry;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Records that are committed together or not at all. */
final class Parcel {
    final Feed feed;

    /** The Kafka offset that they came from, or -1. */
    final long position;

    final long bytes;

    /** The writer replaces an entry when the database refuses it. */
    final List<Entry> entries;

    /** Its place in its feed. */
    long sequence;

    boolean stored;

    /** The places of the entries whose dead letters have been sent, so that a retry sends none twice. */
    @Nullable
    BitSet lettersSent;

    Parcel(Feed feed, List<Entry> entries, long position) {
        this.feed = feed;
        this.entries = entries;
        this.position = position;
        long total = 0;
        for (int i = 0; i < entries.size(); i++) {
            total += entries.get(i).bytes();
        }
        this.bytes = total;
    }

    @Nullable
    Entry firstRefused() {
        for (int i = 0; i < entries.size(); i++) {
            if (entries.get(i).refusal() != null) {
                return entries.get(i);
            }
        }
        return null;
    }

    static Batch fold(List<Parcel> parcels) {
        Batch batch = new Batch();
        parcels.forEach(parcel -> parcel.entries.forEach(batch::add));
        return batch;
    }
}
