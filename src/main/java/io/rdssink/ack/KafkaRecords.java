package io.rdssink.ack;

import io.rdssink.format.Body;
import io.rdssink.format.Origin;
import java.nio.charset.StandardCharsets;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Reads Kafka's records without Camel's help. */
final class KafkaRecords {
    static final String OPERATION_HEADER = "CamelRdsSinkOperation";

    private KafkaRecords() {}

    /** Camel drops the Kafka headers whose names start with its own. */
    static @Nullable String operation(Headers headers) {
        Header operation = headers.lastHeader(OPERATION_HEADER);
        return operation == null || operation.value() == null
                ? null
                : new String(operation.value(), StandardCharsets.UTF_8);
    }

    /** One record for each partition, whose value is the {@link PolledRun} of all that were polled from it. */
    static ConsumerRecords<?, ?> asRuns(ConsumerRecords<?, ?> polled) {
        Map<TopicPartition, List<ConsumerRecord<@Nullable Object, PolledRun>>> runs = new HashMap<>();
        for (TopicPartition name : polled.partitions()) {
            List<? extends ConsumerRecord<?, ?>> records = polled.records(name);
            String source = Partition.name(name.topic(), name.partition());
            PolledRun run = new PolledRun(records.get(0).offset(), new AbstractList<>() {
                @Override
                public Body get(int index) {
                    return body(records.get(index), source);
                }

                @Override
                public int size() {
                    return records.size();
                }
            });
            runs.put(
                    name,
                    List.of(new ConsumerRecord<>(
                            name.topic(),
                            name.partition(),
                            records.get(records.size() - 1).offset(),
                            null,
                            run)));
        }
        return new ConsumerRecords<>(runs, polled.nextOffsets());
    }

    private static Body body(ConsumerRecord<?, ?> record, String source) {
        Object key = record.key();
        return new Body(
                record.value(),
                new Origin(source, record.offset(), 0, 0),
                key,
                operation(record.headers()),
                null,
                key == null ? Map.of() : Map.of(Body.KEY, key));
    }
}
