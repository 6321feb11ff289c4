package io.rdssink;

import org.apache.camel.spi.Metadata;

/** The headers that a sink reads. */
public final class RdsSinkConstants {

    @Metadata(
            label = "producer",
            javaType = "String",
            description =
                    "The kind of a plain row: upsert or delete, or one of the row kinds of Flink, +I, -U, +U and -D.")
    public static final String OPERATION = "CamelRdsSinkOperation";

    private RdsSinkConstants() {}
}
