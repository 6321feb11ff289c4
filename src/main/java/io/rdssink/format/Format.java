package io.rdssink.format;

/** How bodies are written. */
public enum Format {
    AUTO,
    JSON,
    CSV,
    DEBEZIUM_JSON,
    CANAL_JSON,
    MAXWELL_JSON,
    OGG_JSON
}
