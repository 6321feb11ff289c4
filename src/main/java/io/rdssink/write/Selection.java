package io.rdssink.write;

import io.rdssink.format.Body;
import io.rdssink.format.SourceRecord;
import java.io.IOException;
import java.util.function.Predicate;

/** Reads a body in the sink's stead, as the SELECT of a script does. It comes in the header {@link #HEADER}. */
public interface Selection {
    String HEADER = "CamelRdsSinkSelection";

    /** Stops when {@code receiver} returns false. */
    void read(Body body, SinkSettings sink, Predicate<SourceRecord> receiver) throws IOException;
}
