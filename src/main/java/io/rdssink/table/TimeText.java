package io.rdssink.table;

import io.rdssink.format.Refusal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates and times from text. What could mean two things is refused. */
final class TimeText {
    private static final String CLOCK_TEXT =
            "(\\d{1,3}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,30}))?)? ?([AaPp][Mm])? ?(Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?)?";
    private static final Pattern CLOCK = Pattern.compile("-?" + CLOCK_TEXT);
    private static final Pattern YEAR_FIRST =
            Pattern.compile("([+-]?\\d{4,9})[-/.](\\d\\d?)[-/.](\\d\\d?)(?:[T ](.+))?");
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,30}(\\.\\d{1,30})?");

    private TimeText() {}

    /** Gives a LocalDateTime or OffsetDateTime, or for a {@code clock} a Duration or OffsetTime. */
    static Object parse(CharSequence value, boolean clock, Conventions conventions) {
        String text = value.toString().strip();
        if (clock) {
            return clock(text);
        }
        Matcher date = YEAR_FIRST.matcher(text);
        if (date.matches()) {
            if (Integer.parseInt(date.group(2)) == 0 || Integer.parseInt(date.group(3)) == 0) {
                throw Refusal.of("the value is a zero date, which no calendar has; send null instead");
            }
            return at(
                    LocalDate.of(
                            Integer.parseInt(date.group(1)),
                            Integer.parseInt(date.group(2)),
                            Integer.parseInt(date.group(3))),
                    date.group(4));
        }
        if (NUMBER.matcher(text).matches()) {
            return Instant.EPOCH.plus(epoch(new BigDecimal(text), conventions)).atOffset(ZoneOffset.UTC);
        }
        throw Refusal.of("the value is not a date like 2026-03-31 or 2026-03-31T14:30:00");
    }

    static Duration epoch(BigDecimal number, Conventions conventions) {
        ChronoUnit unit = conventions.epochUnit();
        if (unit == null) {
            throw Refusal.of("the value is a bare number; set epochUnit to say what it counts");
        }
        if (Math.abs(number.scale()) > 40) {
            throw Refusal.of("the value is outside its range");
        }
        BigDecimal seconds =
                number.multiply(BigDecimal.valueOf(unit.getDuration().toNanos(), 9));
        BigDecimal whole = seconds.setScale(0, RoundingMode.FLOOR);
        return Duration.ofSeconds(
                whole.longValueExact(),
                seconds.subtract(whole).movePointRight(9).longValue());
    }

    private static Object at(LocalDate date, @Nullable String time) {
        Object clock = time == null ? Duration.ZERO : clock(time.strip());
        return clock instanceof OffsetTime zoned
                ? date.atTime(zoned)
                : date.atTime(LocalTime.ofNanoOfDay(((Duration) clock).toNanos()));
    }

    private static Object clock(String text) {
        Matcher time = CLOCK.matcher(text);
        if (!time.matches()) {
            throw Refusal.of("the value has no time like 14:30:00");
        }
        int hours = Integer.parseInt(time.group(1));
        if (time.group(5) != null) {
            ChronoField.CLOCK_HOUR_OF_AMPM.checkValidValue(hours);
            hours = hours % 12 + (time.group(5).equalsIgnoreCase("pm") ? 12 : 0);
        }
        int nanos = time.group(4) == null ? 0 : Integer.parseInt((time.group(4) + "00000000").substring(0, 9));
        LocalTime withinHour = LocalTime.of(
                0, Integer.parseInt(time.group(2)), time.group(3) == null ? 0 : Integer.parseInt(time.group(3)), nanos);
        Duration span = Duration.ofHours(hours).plusNanos(withinHour.toNanoOfDay());
        span = text.startsWith("-") ? span.negated() : span;
        String offset = time.group(6);
        if (offset == null) {
            return span;
        }
        return LocalTime.ofNanoOfDay(span.toNanos())
                .atOffset(Character.isLetter(offset.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(offset));
    }
}
