package io.rdssink.format;

import org.jspecify.annotations.Nullable;

/**
 * A message, free of Camel.
 *
 * @param content null for a Kafka tombstone
 * @param key the Kafka key
 * @param operation the operation header
 */
public record Body(
        @Nullable Object content,
        Origin origin,
        @Nullable Object key,
        @Nullable String operation) {}
