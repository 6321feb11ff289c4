package io.rdssink.ack;

import io.rdssink.write.Sink;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Kafka consumer that commits only offsets whose rows are committed. A consumer may be used from one thread only,
 * so all of that happens inside {@code poll}. It never blocks for long there: a full buffer pauses the partitions,
 * and polling goes on, so the group has no cause to rebalance.
 */
final class GuardedConsumer implements InvocationHandler {
    private static final Logger LOG = LoggerFactory.getLogger(GuardedConsumer.class);
    private static final Duration LONGEST_POLL = Duration.ofMillis(200);
    private static final Duration BETWEEN_COMMITS = Duration.ofMillis(200);
    private static final Duration LONGEST_FLUSH = Duration.ofSeconds(10);
    private static final Duration LONGEST_COMMIT = Duration.ofSeconds(5);

    private final Consumer<?, ?> kafka;
    private final String group;
    private final boolean sinksAreKnown;
    private final Duration checkpointInterval;
    private final BooleanSupplier inRuns;
    private final ThreadLocal<GuardedConsumer> polling;
    private final Set<Sink> sinks = new CopyOnWriteArraySet<>();
    private final Map<TopicPartition, Partition> partitions = new HashMap<>();
    private final Map<TopicPartition, Long> committed = new HashMap<>();
    private final Map<TopicPartition, Long> polledUpTo = new HashMap<>();
    private final Set<TopicPartition> pausedByCamel = new HashSet<>();
    private long lastCheckpoint = System.nanoTime();
    private long lastCommit = System.nanoTime();

    GuardedConsumer(
            Consumer<?, ?> kafka,
            String group,
            Reach reach,
            Duration checkpointInterval,
            BooleanSupplier inRuns,
            ThreadLocal<GuardedConsumer> polling) {
        this.inRuns = inRuns;
        this.kafka = kafka;
        this.group = group;
        this.sinksAreKnown = reach.computed.isEmpty() && !reach.anywhere;
        this.checkpointInterval = checkpointInterval;
        this.polling = polling;
        sinks.addAll(reach.known);
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given) throws Throwable {
        @Nullable Object[] arguments = given == null ? new Object[0] : given;
        switch (method.getName()) {
            case "poll" -> {
                return poll((Duration) Objects.requireNonNull(arguments[0]));
            }
            case "commitSync", "commitAsync" -> {
                return null;
            }
            case "pause" -> pausedByCamel.addAll(topicPartitions(arguments[0]));
            case "resume" -> pausedByCamel.removeAll(topicPartitions(arguments[0]));
            case "seek", "seekToBeginning", "seekToEnd" -> polledUpTo.clear();
            case "subscribe" -> {
                if (arguments.length == 2 && arguments[1] instanceof ConsumerRebalanceListener listener) {
                    arguments[1] = new Rebalances(listener);
                }
            }
            case "unsubscribe", "close" -> {
                release(List.copyOf(partitions.keySet()), true);
                polling.remove();
            }
            default -> {}
        }
        try {
            return method.invoke(kafka, arguments);
        } catch (InvocationTargetException e) {
            throw Objects.requireNonNull(e.getCause());
        }
    }

    private static List<TopicPartition> topicPartitions(@Nullable Object argument) {
        return ((Collection<?>) Objects.requireNonNull(argument))
                .stream().map(TopicPartition.class::cast).toList();
    }

    @Nullable
    Partition partition(String topic, int number) {
        return partitions.get(new TopicPartition(topic, number));
    }

    private ConsumerRecords<?, ?> poll(Duration timeout) {
        polling.set(this);
        // A subscription of the user's own may assign partitions with no listener.
        Set<TopicPartition> assigned = kafka.assignment();
        release(
                partitions.keySet().stream()
                        .filter(name -> !assigned.contains(name))
                        .toList(),
                false);
        adopt(assigned);
        partitions.forEach(this::tend);
        checkpoint();
        boolean room = sinks.stream().allMatch(sink -> sink.awaitRoom(LONGEST_POLL));
        Map<Boolean, List<TopicPartition>> held = partitions.entrySet().stream()
                .collect(Collectors.partitioningBy(
                        entry -> !room || entry.getValue().isHeld() || pausedByCamel.contains(entry.getKey()),
                        Collectors.mapping(Map.Entry::getKey, Collectors.toList())));
        kafka.pause(held.get(true));
        kafka.resume(held.get(false));
        ConsumerRecords<?, ?> records =
                kafka.poll(!room ? Duration.ZERO : timeout.compareTo(LONGEST_POLL) < 0 ? timeout : LONGEST_POLL);
        for (TopicPartition name : records.partitions()) {
            List<? extends ConsumerRecord<?, ?>> polled = records.records(name);
            long first = polled.get(0).offset();
            if (first < polledUpTo.getOrDefault(name, 0L) || !partitions.containsKey(name)) {
                // The log was cut or made anew, so these offsets are not the ones that the sinks have seen.
                release(List.of(name), false);
                kafka.seek(name, first);
                partitions.put(name, new Partition(group, name.topic(), name.partition(), sinks));
            } else {
                polledUpTo.put(name, polled.get(polled.size() - 1).offset() + 1);
            }
        }
        return !records.isEmpty() && inRuns.getAsBoolean() ? KafkaRecords.asRuns(records) : records;
    }

    private void adopt(Collection<TopicPartition> assigned) {
        assigned.forEach(name -> partitions.computeIfAbsent(
                name, unused -> new Partition(group, name.topic(), name.partition(), sinks)));
    }

    private void tend(TopicPartition name, Partition partition) {
        if (partition.safeOffset() >= 0 && partition.isHalted()) {
            sinks.forEach(Sink::flush);
            if (partition.isQuiet()) {
                seek(name, partition.rewind());
            }
        }
        if (partition.needsStart()) {
            long start = partition.start(
                    kafka.position(name),
                    sinksAreKnown,
                    () -> kafka.endOffsets(List.of(name)).getOrDefault(name, 0L));
            if (start >= 0) {
                seek(name, start);
                // Else a crash before a new group's first commit would skip what arrives until the restart.
                commit(List.of(name), true);
            }
        }
        partition.checkProgress();
    }

    private void seek(TopicPartition name, long offset) {
        if (kafka.position(name) != offset) {
            kafka.seek(name, offset);
        }
        polledUpTo.remove(name);
    }

    private void checkpoint() {
        long now = System.nanoTime();
        boolean due = now - lastCheckpoint >= checkpointInterval.toNanos();
        lastCheckpoint = due ? now : lastCheckpoint;
        for (Sink sink : sinks) {
            if (due || (sink.settings().triggers().flushIntervalMs() == 0 && isCaughtUp())) {
                sink.flush();
            }
        }
        if (now - lastCommit >= BETWEEN_COMMITS.toNanos()) {
            lastCommit = now;
            commit(partitions.keySet(), false);
        }
    }

    private boolean isCaughtUp() {
        return partitions.entrySet().stream()
                .allMatch(entry -> entry.getValue().isHeld()
                        || kafka.currentLag(entry.getKey()).orElse(0) == 0);
    }

    private void commit(Collection<TopicPartition> names, boolean wait) {
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        for (TopicPartition name : names) {
            Partition partition = partitions.get(name);
            long safe = partition == null ? -1 : partition.safeOffset();
            if (safe >= 0 && (!Objects.equals(committed.put(name, safe), safe) || wait)) {
                offsets.put(name, new OffsetAndMetadata(safe));
            }
        }
        if (offsets.isEmpty()) {
            return;
        }
        if (!wait) {
            kafka.commitAsync(
                    offsets,
                    (unused, error) -> committed.keySet().removeAll(error == null ? Set.of() : offsets.keySet()));
            return;
        }
        try {
            try {
                kafka.commitSync(offsets, LONGEST_COMMIT);
            } catch (WakeupException stopping) {
                kafka.commitSync(offsets, LONGEST_COMMIT);
            }
        } catch (KafkaException e) {
            committed.keySet().removeAll(offsets.keySet());
            LOG.debug("Offsets {} were not committed, so their records may be read again: {}", offsets, e.toString());
        }
    }

    /** Gives partitions up; if they are still ours, after a flush and a last commit. */
    private void release(Collection<TopicPartition> names, boolean stillOurs) {
        List<Partition> leaving =
                names.stream().map(partitions::get).filter(Objects::nonNull).toList();
        if (stillOurs && !leaving.isEmpty()) {
            sinks.forEach(Sink::flush);
            long deadline = System.nanoTime() + LONGEST_FLUSH.toNanos();
            while (!leaving.stream().allMatch(Partition::isQuiet)
                    && System.nanoTime() - deadline < 0
                    && !Thread.currentThread().isInterrupted()) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
            }
            commit(names, true);
        }
        leaving.forEach(Partition::abandon);
        for (TopicPartition name : names) {
            partitions.remove(name);
            committed.remove(name);
            polledUpTo.remove(name);
            pausedByCamel.remove(name);
        }
    }

    private final class Rebalances implements ConsumerRebalanceListener {
        private final ConsumerRebalanceListener camel;

        Rebalances(ConsumerRebalanceListener camel) {
            this.camel = camel;
        }

        @Override
        public void onPartitionsAssigned(Collection<TopicPartition> names) {
            camel.onPartitionsAssigned(names);
            adopt(names);
            // The poll that brought them would return their records before the next one could position them.
            kafka.pause(names);
        }

        @Override
        public void onPartitionsRevoked(Collection<TopicPartition> names) {
            release(names, true);
            camel.onPartitionsRevoked(names);
        }

        @Override
        public void onPartitionsLost(Collection<TopicPartition> names) {
            release(names, false);
            camel.onPartitionsLost(names);
        }
    }
}
