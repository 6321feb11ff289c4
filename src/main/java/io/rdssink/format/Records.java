package io.rdssink.format;

import java.io.IOException;
import java.util.function.Predicate;

/** A body that is already read as records. */
public interface Records {
    /** Returns false if the receiver stopped the reading. */
    boolean read(Predicate<SourceRecord> receiver) throws IOException;
}
