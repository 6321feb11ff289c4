package io.rdssink.format;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.BaseStream;
import org.jspecify.annotations.Nullable;

/** Reads any kind of body as a series of records, incrementally. A bad record is handed on with its refusal. */
public final class BodyReader {

    /** Takes records one by one. */
    public interface Receiver {
        /** Returns false to stop the reading. */
        boolean take(SourceRecord record);
    }

    private final long maxRecordBytes;
    private final Predicate<String> isColumn;

    /** @param isColumn settles whether something that looks like an envelope is a row after all */
    public BodyReader(long maxRecordBytes, Predicate<String> isColumn) {
        this.maxRecordBytes = maxRecordBytes;
        this.isColumn = isColumn;
    }

    /** Returns false if the receiver stopped the reading. */
    public boolean read(Body body, Receiver receiver) throws IOException {
        Object content = body.content();
        if (content == null) {
            return receiver.take(tombstone(body));
        } else if (content instanceof String text) {
            return read(body, new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), receiver);
        } else if (content instanceof byte[] bytes) {
            return read(body, new ByteArrayInputStream(bytes), receiver);
        } else if (content instanceof InputStream stream) {
            return read(body, stream, receiver);
        } else if (content instanceof JsonNode node) {
            return read(new Body(node.toString(), body.origin(), null, body.operation()), receiver);
        } else if (content instanceof Iterator<?> elements) {
            return read(body, elements, receiver);
        } else if (content instanceof Iterable<?> elements) {
            return read(body, elements.iterator(), receiver);
        } else if (content instanceof Object[] elements) {
            return read(body, Arrays.asList(elements).iterator(), receiver);
        } else if (content instanceof BaseStream<?, ?> elements) {
            try (elements) {
                return read(body, elements.iterator(), receiver);
            }
        }
        return bean(body, content, receiver);
    }

    private boolean read(Body body, Iterator<?> elements, Receiver receiver) throws IOException {
        for (long index = 1; elements.hasNext(); index++) {
            if (!read(new Body(elements.next(), body.origin().at(0, index), null, body.operation()), receiver)) {
                return false;
            }
        }
        return true;
    }

    private boolean read(Body body, InputStream stream, Receiver receiver) throws IOException {
        JsonSplitter splitter = new JsonSplitter(stream, maxRecordBytes);
        for (JsonSplitter.Piece piece = splitter.next(); piece != null; piece = splitter.next()) {
            Origin origin =
                    body.origin().index() > 0 ? body.origin() : body.origin().at(piece.line(), piece.index());
            Original original =
                    new Original(piece.bytes(), piece.size(), piece.size() > piece.bytes().length, body.operation());
            Object value = null;
            Refusal refusal = piece.refusal();
            try {
                value = refusal == null ? Json.parse(piece.bytes()) : null;
            } catch (Refusal e) {
                refusal = e;
            }
            if (!(refusal == null
                    ? object(value, origin, original, receiver)
                    : receiver.take(SourceRecord.refused(origin, original, refusal)))) {
                return false;
            }
        }
        return true;
    }

    private boolean bean(Body body, Object bean, Receiver receiver) throws IOException {
        Object value;
        try {
            value = Objects.requireNonNullElse(Beans.plain(bean), "");
        } catch (Refusal refusal) {
            return receiver.take(SourceRecord.refused(
                    body.origin(), new Original(bean.getClass().getName(), 0, true, body.operation()), refusal));
        }
        long size = Beans.size(value);
        if (size > maxRecordBytes) {
            String text = Json.write(value);
            Original prefix = new Original(
                    text.substring(0, Math.min(text.length(), Original.PREFIX)), size, true, body.operation());
            return receiver.take(SourceRecord.refused(body.origin(), prefix, Refusal.tooLarge(size, maxRecordBytes)));
        }
        return object(value, body.origin(), new Original(value, size, false, body.operation()), receiver);
    }

    private boolean object(@Nullable Object value, Origin origin, Original original, Receiver receiver)
            throws IOException {
        Map<String, @Nullable Object> object = Json.asObject(value);
        if (object == null) {
            return receiver.take(SourceRecord.refused(
                    origin, original, Refusal.malformed("the record is not an object with named fields")));
        }
        if (DeadLetters.isLetter(object) && !isColumn.test("record")) {
            Body letter;
            try {
                letter = DeadLetters.open(object, origin);
            } catch (Refusal refusal) {
                return receiver.take(SourceRecord.refused(origin, original, refusal));
            }
            return read(
                    letter,
                    record -> receiver.take(
                            new SourceRecord(origin, record.original(), record.changes(), record.refusal())));
        }
        return receiver.take(
                SourceRecord.of(origin, original, () -> Envelopes.open(object, Operation.parse(original.operation()))));
    }

    private SourceRecord tombstone(Body body) {
        Object key = body.key();
        if (key == null) {
            return SourceRecord.refused(
                    body.origin(),
                    new Original("null", 0, false, null),
                    Refusal.malformed("the message has no body, and no Kafka key to delete by"));
        }
        Object sent = key instanceof byte[] || key instanceof String ? key : Json.write(Beans.plain(key));
        Original original = new Original(sent, Beans.size(sent), false, Original.TOMBSTONE);
        return SourceRecord.of(body.origin(), original, () -> List.of(new Change(Operation.TOMBSTONE, keyFields(key))));
    }

    private static Map<String, @Nullable Object> keyFields(Object key) {
        Object value = key instanceof byte[] bytes ? new String(bytes, StandardCharsets.UTF_8) : Beans.plain(key);
        if (value instanceof String text && (text.startsWith("{") || (text.startsWith("\"") && text.endsWith("\"")))) {
            try {
                value = Json.parse(text);
            } catch (Refusal notJson) {
                // A bare key, such as a GUID in braces.
            }
        }
        Map<String, @Nullable Object> object = Json.asObject(value);
        if (object != null && object.size() == 2 && object.containsKey("schema") && object.containsKey("payload")) {
            value = object.get("payload");
            object = Json.asObject(value);
        }
        return object != null ? object : Collections.singletonMap(Change.BARE_KEY, value);
    }
}
