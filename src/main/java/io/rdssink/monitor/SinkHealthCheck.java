package io.rdssink.monitor;

import io.rdssink.write.Sink;
import java.util.List;
import java.util.Map;
import org.apache.camel.health.HealthCheckResultBuilder;
import org.apache.camel.impl.health.AbstractHealthCheck;

/** DOWN while a sink cannot write or a record blocks one of its sources, and UP again by itself. */
final class SinkHealthCheck extends AbstractHealthCheck {
    private final Sink sink;

    SinkHealthCheck(String id, Sink sink) {
        super("rdssink", id);
        this.sink = sink;
    }

    /** A restart cures neither an outage nor a bad record. */
    @Override
    public boolean isLiveness() {
        return false;
    }

    @Override
    protected void doCall(HealthCheckResultBuilder builder, Map<String, Object> options) {
        List<String> problems = sink.status().problems();
        if (problems.isEmpty()) {
            builder.up();
        } else {
            builder.down().message(String.join("; ", problems));
        }
    }
}
