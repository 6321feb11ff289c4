package io.rdssink.write;

import io.rdssink.batch.Entry;
import io.rdssink.table.Action;
import io.rdssink.table.Keys;
import io.rdssink.table.Row;
import io.rdssink.table.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Divides a batch among writers, where the table cannot tell. */
final class Shares {
    private static final int UNDIVIDED = -1;

    private Shares() {}

    /** One share, if order across keys can matter or a parcel belongs to two writers. */
    static List<List<Parcel>> of(List<Parcel> parcels, int writers) {
        if (writers == 1 || parcels.size() == 1) {
            return List.of(parcels);
        }
        List<List<Parcel>> shares =
                Stream.<List<Parcel>>generate(ArrayList::new).limit(writers).toList();
        Row first = null;
        for (Parcel parcel : parcels) {
            int share = parcel.firstRefused() == null ? 0 : UNDIVIDED;
            boolean placed = false;
            for (Entry entry : parcel.entries) {
                for (Row row : entry.rows()) {
                    first = first == null ? row : first;
                    int writer = isIndependent(row, first) ? writerOf(parcel, row, writers) : UNDIVIDED;
                    share = share == UNDIVIDED || (placed && writer != share) ? UNDIVIDED : writer;
                    placed = true;
                }
            }
            if (share == UNDIVIDED) {
                return List.of(parcels);
            }
            Offsets.Cursor cursor = parcel.feed.cursor();
            shares.get(cursor == null ? share : cursor.partition % writers).add(parcel);
        }
        return shares.stream().filter(share -> !share.isEmpty()).toList();
    }

    private static boolean isIndependent(Row row, Row first) {
        Target target = row.target();
        boolean append = row.action() == Action.APPEND;
        return target.equals(first.target())
                && row.action() != Action.TRUNCATE
                && append == (first.action() == Action.APPEND)
                && !target.numbersRows()
                && (!append || target.key().length == 0)
                && target.judgement(row.present()).compareTo(Target.Judgement.ROW) <= 0;
    }

    /** A partition's offset moves with its rows, and one feed's appends keep their order. */
    private static int writerOf(Parcel parcel, Row row, int writers) {
        boolean byFeed = parcel.feed.cursor() != null || row.action() == Action.APPEND;
        int hash = byFeed
                ? System.identityHashCode(parcel.feed)
                : Keys.outline(row).hashCode();
        return Math.floorMod((hash * 0x9E3779B9) >>> 16, writers);
    }
}
