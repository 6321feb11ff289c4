package io.rdssink.contract;

/** A body with the value of its operation header. */
record Change(String operation, Object body) {
    static Change upsert(Object... namesAndValues) {
        return new Change("upsert", SinkTestSupport.row(namesAndValues));
    }

    static Change delete(Object... namesAndValues) {
        return new Change("delete", SinkTestSupport.row(namesAndValues));
    }
}
