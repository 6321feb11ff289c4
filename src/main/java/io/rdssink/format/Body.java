package io.rdssink.format;

import java.nio.charset.Charset;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A message, free of Camel.
 *
 * @param content null for a Kafka tombstone
 * @param key the Kafka key
 * @param operation the operation header
 * @param charset the encoding that the message itself declares
 * @param headers for the placeholders in a table's name
 */
public record Body(
        @Nullable Object content,
        Origin origin,
        @Nullable Object key,
        @Nullable String operation,
        @Nullable Charset charset,
        Map<String, ?> headers) {
    /** The header that holds the Kafka topic. */
    public static final String TOPIC = "CamelKafkaTopic";

    /** A part of this message, or the same content in another form. */
    public Body with(@Nullable Object part, Origin at) {
        return new Body(part, at, part == null ? null : key, operation, charset, headers);
    }
}
