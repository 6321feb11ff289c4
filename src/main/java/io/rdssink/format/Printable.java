package io.rdssink.format;

import java.util.Locale;
import java.util.regex.Pattern;

/** Makes users' text safe to show in a log line or an error. */
public final class Printable {
    private static final int LONGEST_NAME = 200;
    private static final Pattern CONTROLS = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

    private Printable() {}

    /** The text on one line, with control characters spelled out. */
    public static String line(String text) {
        return CONTROLS.matcher(text)
                .replaceAll(c ->
                        String.format(Locale.ROOT, "\\\\u%04x", (int) c.group().charAt(0)));
    }

    /** A name in quotes, cut if it is absurdly long. */
    public static String quoted(String name) {
        return '"' + line(name.length() > LONGEST_NAME ? name.substring(0, LONGEST_NAME) + "..." : name) + '"';
    }
}
