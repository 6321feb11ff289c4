package io.rdssink.table;

/** What is done to one row. */
public enum Action {
    APPEND,
    UPSERT,
    INSERT_MISSING,
    UPDATE_ONLY,
    DELETE,
    /** Deletes every row, or marks it if the change carries the soft-delete column. */
    TRUNCATE;

    public boolean inserts() {
        return this == APPEND || this == UPSERT || this == INSERT_MISSING;
    }

    public boolean updates() {
        return this == UPSERT || this == UPDATE_ONLY;
    }

    public boolean isKeyed() {
        return this != APPEND && this != TRUNCATE;
    }
}
