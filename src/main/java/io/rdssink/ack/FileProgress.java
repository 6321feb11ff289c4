package io.rdssink.ack;

import io.rdssink.format.Printable;
import io.rdssink.write.Failure;
import io.rdssink.write.Intake;
import io.rdssink.write.Sink;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.camel.Exchange;
import org.apache.camel.Message;
import org.jspecify.annotations.Nullable;

/**
 * Remembers files that failed, since without {@code moveFailed} they come again at every poll. Such a file shows in
 * the sink's health, and the rows that it has already appended are not appended again.
 */
final class FileProgress {
    private static final int MOST_FILES = 1_000;

    /** A file that does not fail again within this time has been moved away. */
    private static final Duration BLOCK_LASTS = Duration.ofSeconds(15);

    /** A file as it is now; an edit makes it another. */
    record Version(
            String path, @Nullable Object length, @Nullable Object modified) {
        static Version of(Exchange exchange) {
            Message message = exchange.getMessage();
            return new Version(
                    String.valueOf(message.getHeader(Exchange.FILE_PATH)),
                    message.getHeader(Exchange.FILE_LENGTH),
                    message.getHeader(Exchange.FILE_LAST_MODIFIED));
        }
    }

    private record Key(Version file, Sink sink) {}

    private final Map<Key, Long> committed = new LinkedHashMap<>();

    synchronized void resume(Version file, Intake intake) {
        intake.skip(committed.getOrDefault(new Key(file, intake.sink()), 0L));
    }

    synchronized void concluded(Version file, Intake intake) {
        Key key = new Key(file, intake.sink());
        String name = "File " + Printable.quoted(file.path());
        Failure failure = intake.feed().failure();
        if (failure == null) {
            committed.remove(key);
            intake.sink().status().unblock(name);
            return;
        }
        if (committed.containsKey(key)) {
            intake.sink()
                    .status()
                    .block(name, failure.getMessage(), Instant.now().plus(BLOCK_LASTS));
        }
        committed.merge(key, intake.isOutgrown() ? intake.feed().counts().records() : 0, Long::sum);
        if (committed.size() > MOST_FILES) {
            committed.remove(committed.keySet().iterator().next());
        }
    }
}
