package io.rdssink.format;

import org.jspecify.annotations.Nullable;

/**
 * A record as it was sent, kept until its commit in case it becomes a dead letter.
 *
 * @param content text, bytes or a map of fields; only a prefix if {@code cut}
 * @param size bytes as sent
 * @param operation the operation header that came with it, or {@link #TOMBSTONE} when the content is a Kafka key
 */
public record Original(
        Object content, long size, boolean cut, @Nullable String operation) {
    static final String TOMBSTONE = "tombstone";

    /** How much of an oversized record is kept. */
    static final int PREFIX = 1024;
}
