package io.rdssink.table;

import io.rdssink.type.ArrayType;
import io.rdssink.type.ColumnType;
import io.rdssink.type.NumberType;
import io.rdssink.type.SpecialType;
import io.rdssink.type.TextType;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares keys without knowing the database's collation. Two keys are the {@linkplain #same same}, or {@linkplain
 * #mayMatch may match} and must then keep their order, or are surely different.
 */
public final class Keys {
    /** Letters that some collation takes for others, or for two: ü is u, ue or y, and ß is s or ss. */
    private static final String UNSURE = "aeiousyj";

    private static final String SMALL_KANA = "ぁぃぅぇぉっゃゅょゎ";

    private static final long SCATTER = 0x9E3779B97F4A7C15L;

    /** By ASCII character: its small form if every collation tells it from the others, or else 0. */
    private static final int[] SURE = IntStream.range(0, 128)
            .map(Character::toLowerCase)
            .map(c -> Character.isLetterOrDigit(c) && UNSURE.indexOf(c) < 0 ? c : 0)
            .toArray();

    private Keys() {}

    /** A number that is equal for any two keys that the database could take for one, and seldom for others. */
    public static long outline(Row row) {
        return row.outline();
    }

    public static long outline(Row row, int[] columns) {
        long outline = 0;
        for (int column : columns) {
            outline = outline * SCATTER + outline(row, column);
        }
        return outline;
    }

    private static long outline(Row row, int column) {
        Object value = row.value(column);
        if (value == null || row.target().isOpaque(column)) {
            return 0;
        } else if (value instanceof Long number) {
            return number;
        } else if (value instanceof String text) {
            return isOpaque(row, column) ? 0 : outline(text);
        } else if (value instanceof byte[] bytes) {
            // From the end, because SQL Server ignores trailing zeros.
            long hash = 0;
            for (int i = bytes.length - 1; i >= 0; i--) {
                hash = hash * SCATTER + bytes[i];
            }
            return hash;
        } else if (value instanceof BigDecimal number) {
            return number.stripTrailingZeros().hashCode();
        } else if (value instanceof OffsetDateTime time) {
            return time.toEpochSecond() * SCATTER + time.getNano();
        }
        return value instanceof List<?> ? 0 : value.hashCode();
    }

    /** Whether only the database can say which spellings are one value. */
    private static boolean isOpaque(Row row, int column) {
        ColumnType type = row.target().column(column).type();
        return row.target().isOpaque(column)
                || type instanceof ArrayType
                || (type instanceof SpecialType special
                        && switch (special.form()) {
                            case JSON,
                                    JSON_TEXT,
                                    NORMAL_JSON,
                                    PAIRS,
                                    SHAPE,
                                    JSON_OF_DOUBLES,
                                    INTERVAL,
                                    DAY_INTERVAL,
                                    MONTH_INTERVAL,
                                    XML,
                                    OTHER -> true;
                            default -> false;
                        });
    }

    private static long outline(String text) {
        String letters = TextType.isAscii(text)
                ? text
                : Normalizer.normalize(text, Normalizer.Form.NFKD)
                        .toUpperCase(Locale.ROOT)
                        .toLowerCase(Locale.ROOT)
                        .replace('đ', 'd')
                        .replace('ð', 'd')
                        .replace('ł', 'l')
                        .replace('ħ', 'h')
                        .replace("þ", "th");
        long hash = 0;
        for (int i = 0; i < letters.length(); i++) {
            if (letters.charAt(i) < 128) {
                int sure = SURE[letters.charAt(i)];
                hash = sure == 0 ? hash : hash * 1_000_003 + sure;
                continue;
            }
            char c = Character.toLowerCase(letters.charAt(i));
            if (Character.isDigit(c)) {
                c = (char) ('0' + Character.digit(c, 10));
            } else if (c >= 'ァ' && c <= 'ヶ') {
                c = (char) (c - 'ァ' + 'ぁ');
            }
            boolean sure = c < 128
                    ? SURE[c] != 0
                    : Character.isLetter(c)
                            && Character.getType(c) != Character.MODIFIER_LETTER
                            && Character.UnicodeScript.of(c) != Character.UnicodeScript.LATIN;
            if (sure) {
                hash = hash * 1_000_003 + (c > 127 && SMALL_KANA.indexOf(c) >= 0 ? c + 1 : c);
            }
        }
        return hash;
    }

    /** Whether values of the two columns, in any tables, have one outline if the database takes them for equal. */
    public static boolean areComparable(Column one, Column other) {
        return Stream.<Predicate<ColumnType>>of(
                                type -> type instanceof NumberType number && number.isLong(),
                                type -> type instanceof TextType,
                                type -> type instanceof SpecialType special && special.form() == SpecialType.Form.UUID)
                        .anyMatch(kind -> kind.test(one.type()) && kind.test(other.type()))
                && !one.equality().opaque()
                && !other.equality().opaque();
    }

    /** Whether the key is its own outline. */
    public static boolean isExact(Row row) {
        int[] key = row.target().key();
        return key.length == 1
                && row.value(key[0]) instanceof Long
                && !row.target().isOpaque(key[0]);
    }

    /** A number that sorts roughly as the key's index does. */
    public static long rank(Row row) {
        Object first = row.value(row.target().key()[0]);
        long rank = first instanceof Number number ? number.longValue() : 0;
        if (first instanceof String text) {
            for (int i = 0; i < 9; i++) {
                rank = rank << 7 | (i < text.length() ? Math.min(127, text.charAt(i)) : 0);
            }
        }
        return rank;
    }

    public static boolean same(Row a, Row b) {
        return same(a, b, a.target().key());
    }

    public static boolean same(Row a, Row b, int[] columns) {
        for (int column : columns) {
            if (!same(a.value(column), b.value(column))) {
                return false;
            }
        }
        return true;
    }

    public static boolean same(@Nullable Object a, @Nullable Object b) {
        if (a instanceof BigDecimal first && b instanceof BigDecimal second) {
            return first.compareTo(second) == 0;
        } else if (a instanceof OffsetDateTime first && b instanceof OffsetDateTime second) {
            return first.isEqual(second);
        }
        return Objects.deepEquals(a, b);
    }

    /** For two keys with one outline: false only where plain letters or digits tell them apart. */
    public static boolean mayMatch(Row a, Row b) {
        return mayMatch(a, b, a.target().key());
    }

    public static boolean mayMatch(Row a, Row b, int[] columns) {
        for (int column : columns) {
            if (a.value(column) instanceof String first
                    && b.value(column) instanceof String second
                    && !first.equals(second)
                    && !isOpaque(a, column)
                    && TextType.isAscii(first)
                    && TextType.isAscii(second)
                    && !sameLetters(first, second)) {
                return false;
            }
        }
        return true;
    }

    private static boolean sameLetters(String a, String b) {
        int i = nextLetter(a, 0);
        int j = nextLetter(b, 0);
        while (i < a.length() && j < b.length() && a.regionMatches(true, i, b, j, 1)) {
            i = nextLetter(a, i + 1);
            j = nextLetter(b, j + 1);
        }
        return i == a.length() && j == b.length();
    }

    private static int nextLetter(String text, int from) {
        int i = from;
        while (i < text.length() && !Character.isLetterOrDigit(text.charAt(i))) {
            i++;
        }
        return i;
    }
}
