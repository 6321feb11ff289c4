package io.rdssink.table;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * A row's values in one array of bytes, each a tag and its content. A buffered row lives long enough for the garbage
 * collector to copy it, and that costs by the object.
 *
 * <p>A value comes back equal to what went in, and of the same class. The layout never leaves the heap.
 */
final class PackedValues {
    private static final byte UNPACKABLE = -1;
    private static final byte NULL = 0;
    private static final byte FALSE = 1;
    private static final byte TRUE = 2;
    private static final byte LONG = 3;
    private static final byte FLOAT = 4;
    private static final byte DOUBLE = 5;
    private static final byte DECIMAL = 6;
    private static final byte DATE = 7;
    private static final byte TIMESTAMP = 8;
    private static final byte ZONED = 9;
    private static final byte LATIN_TEXT = 10;
    private static final byte WIDE_TEXT = 11;

    /** Bytes after the tag, by tag. For text they give the number of bytes that follow. */
    private static final int[] WIDTH = {0, 0, 0, 8, 4, 8, 9, 6, 14, 18, 2, 2};

    /** Longer text costs more to copy than to collect. */
    private static final int LONGEST_TEXT = 1_000;

    private PackedValues() {}

    /** Null if one of the values has no packed form. */
    static byte @Nullable [] pack(@Nullable Object[] values) {
        byte[] tags = new byte[values.length];
        int size = 0;
        for (int i = 0; i < values.length; i++) {
            tags[i] = tagOf(values[i]);
            if (tags[i] == UNPACKABLE) {
                return null;
            }
            size += 1 + WIDTH[tags[i]] + (values[i] instanceof String text ? bytesOf(text, tags[i]) : 0);
        }
        ByteBuffer out = ByteBuffer.allocate(size);
        for (int i = 0; i < values.length; i++) {
            put(out.put(tags[i]), tags[i], values[i]);
        }
        return out.array();
    }

    private static byte tagOf(@Nullable Object value) {
        if (value == null) {
            return NULL;
        } else if (value instanceof Long) {
            return LONG;
        } else if (value instanceof String text) {
            return text.length() > LONGEST_TEXT ? UNPACKABLE : isLatin(text) ? LATIN_TEXT : WIDE_TEXT;
        } else if (value instanceof Boolean truth) {
            return truth ? TRUE : FALSE;
        } else if (value instanceof BigDecimal number) {
            return number.precision() <= 18 && number.scale() == (byte) number.scale() ? DECIMAL : UNPACKABLE;
        } else if (value instanceof LocalDateTime) {
            return TIMESTAMP;
        } else if (value instanceof OffsetDateTime) {
            return ZONED;
        } else if (value instanceof LocalDate) {
            return DATE;
        }
        return value instanceof Double ? DOUBLE : value instanceof Float ? FLOAT : UNPACKABLE;
    }

    private static boolean isLatin(String text) {
        int bits = 0;
        for (int i = 0; i < text.length(); i++) {
            bits |= text.charAt(i);
        }
        return bits <= 0xff;
    }

    private static int bytesOf(String text, byte tag) {
        return tag == WIDE_TEXT ? 2 * text.length() : text.length();
    }

    private static void put(ByteBuffer out, byte tag, @Nullable Object value) {
        if (value instanceof Long number) {
            out.putLong(number);
        } else if (value instanceof String text) {
            out.putShort((short) bytesOf(text, tag));
            if (tag == LATIN_TEXT) {
                out.put(text.getBytes(StandardCharsets.ISO_8859_1));
            } else {
                for (int i = 0; i < text.length(); i++) {
                    out.putChar(text.charAt(i));
                }
            }
        } else if (value instanceof BigDecimal number) {
            out.putLong(number.scaleByPowerOfTen(number.scale()).longValue()).put((byte) number.scale());
        } else if (value instanceof LocalDateTime time) {
            putTimestamp(out, time);
        } else if (value instanceof OffsetDateTime time) {
            putTimestamp(out, time.toLocalDateTime()).putInt(time.getOffset().getTotalSeconds());
        } else if (value instanceof LocalDate date) {
            putDate(out, date);
        } else if (value instanceof Double number) {
            out.putDouble(number);
        } else if (value instanceof Float number) {
            out.putFloat(number);
        }
    }

    private static ByteBuffer putTimestamp(ByteBuffer out, LocalDateTime time) {
        return putDate(out, time.toLocalDate()).putLong(time.toLocalTime().toNanoOfDay());
    }

    private static ByteBuffer putDate(ByteBuffer out, LocalDate date) {
        return out.putInt(date.getYear()).put((byte) date.getMonthValue()).put((byte) date.getDayOfMonth());
    }

    static @Nullable Object[] unpack(byte[] packed, int count) {
        ByteBuffer in = ByteBuffer.wrap(packed);
        @Nullable Object[] values = new Object[count];
        for (int i = 0, at = 0; i < count; i++, at = next(in, at)) {
            values[i] = read(packed, in, at);
        }
        return values;
    }

    static @Nullable Object value(byte[] packed, int column) {
        ByteBuffer in = ByteBuffer.wrap(packed);
        int at = 0;
        for (int i = 0; i < column; i++) {
            at = next(in, at);
        }
        return read(packed, in, at);
    }

    private static int next(ByteBuffer in, int at) {
        byte tag = in.get(at);
        return at + 1 + WIDTH[tag] + (tag >= LATIN_TEXT ? in.getShort(at + 1) : 0);
    }

    private static @Nullable Object read(byte[] packed, ByteBuffer in, int at) {
        return switch (packed[at]) {
            case FALSE -> false;
            case TRUE -> true;
            case LONG -> in.getLong(at + 1);
            case FLOAT -> in.getFloat(at + 1);
            case DOUBLE -> in.getDouble(at + 1);
            case DECIMAL -> BigDecimal.valueOf(in.getLong(at + 1), in.get(at + 9));
            case DATE -> date(in, at + 1);
            case TIMESTAMP -> timestamp(in, at + 1);
            case ZONED -> timestamp(in, at + 1).atOffset(ZoneOffset.ofTotalSeconds(in.getInt(at + 15)));
            case LATIN_TEXT -> new String(packed, at + 3, in.getShort(at + 1), StandardCharsets.ISO_8859_1);
            case WIDE_TEXT ->
                ByteBuffer.wrap(packed, at + 3, in.getShort(at + 1))
                        .asCharBuffer()
                        .toString();
            default -> null;
        };
    }

    private static LocalDateTime timestamp(ByteBuffer in, int at) {
        return date(in, at).atTime(LocalTime.ofNanoOfDay(in.getLong(at + 6)));
    }

    private static LocalDate date(ByteBuffer in, int at) {
        return LocalDate.of(in.getInt(at), in.get(at + 4), in.get(at + 5));
    }
}
