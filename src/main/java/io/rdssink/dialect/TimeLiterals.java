package io.rdssink.dialect;

import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;

/** Dates and times as text, which no driver shifts between zones. */
final class TimeLiterals {
    private TimeLiterals() {}

    /** Always with seconds, which {@code toString} leaves out when they are zero. */
    static String time(LocalTime time) {
        String text = time.toString();
        return text.length() == 5 ? text + ":00" : text;
    }

    static String timestamp(LocalDateTime time, char separator) {
        return time.toLocalDate().toString() + separator + time(time.toLocalTime());
    }

    static String offset(ZoneOffset offset) {
        return offset.getTotalSeconds() == 0 ? "+00:00" : offset.getId();
    }

    static String span(Duration span) {
        Duration size = span.abs();
        return (span.isNegative() ? "-" : "")
                + size.toHours()
                + time(LocalTime.ofNanoOfDay(size.minusHours(size.toHours()).toNanos()))
                        .substring(2);
    }
}
