package io.rdssink.ack;

import io.rdssink.format.Body;
import io.rdssink.write.Intake;
import io.rdssink.write.Sink;
import java.util.Iterator;
import java.util.function.BiConsumer;

/**
 * One partition's records of one poll, as a single exchange's body. On a route that is only a sink, and whose exchanges
 * nobody watches, an exchange for each record would cost as much as the sink does. Needs no Kafka class.
 */
record PolledRun(long firstOffset, Iterable<Body> records) {
    /** Has each record folded and finished as if it had come alone, and stops at the first that fails. */
    void deliver(Partition partition, Sink sink, BiConsumer<Intake, Body> fold) {
        for (Iterator<Body> next = records.iterator(); next.hasNext() && !partition.isHalted(); ) {
            Body body = next.next();
            RecordScope record = new RecordScope(partition, body.origin().offset(), body.content() == null);
            record.add(sink, intake -> fold.accept(intake, body));
            record.close(null);
        }
    }

    @Override
    public String toString() {
        return "Kafka records from offset " + firstOffset;
    }
}
