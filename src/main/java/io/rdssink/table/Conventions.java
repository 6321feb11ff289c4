package io.rdssink.table;

import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** What the options say about values that the input leaves open. */
public record Conventions(
        ZoneId zone,
        @Nullable DateTimeFormatter dateFormat,
        @Nullable ChronoUnit epochUnit) {}
