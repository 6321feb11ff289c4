package io.rdssink.table;

/** What is done to one row. */
public enum Action {
    APPEND,
    UPSERT,
    INSERT_MISSING,
    UPDATE_ONLY,
    DELETE;

    public boolean inserts() {
        return this == APPEND || this == UPSERT || this == INSERT_MISSING;
    }

    public boolean updates() {
        return this == UPSERT || this == UPDATE_ONLY;
    }
}
