package io.rdssink.ack;

import io.rdssink.format.Printable;
import io.rdssink.table.ConfigurationException;
import io.rdssink.write.Sink;
import io.rdssink.write.SinkSettings;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.apache.camel.CamelContext;
import org.apache.camel.Route;
import org.apache.camel.StatefulService;
import org.apache.camel.support.LifecycleStrategySupport;
import org.jspecify.annotations.Nullable;

/**
 * Looks at each route before its consumer starts. A Kafka route that reaches a sink gets a guard, and a route whose
 * shape would acknowledge too early is refused.
 */
public final class RouteWatcher extends LifecycleStrategySupport {
    private final CamelContext context;
    private final Function<String, @Nullable Sink> sinks;
    private final Set<Route> guarded = Collections.newSetFromMap(new WeakHashMap<>());

    /** @param sinks gives the open sink for a URI, or null if it is another component's */
    public RouteWatcher(CamelContext context, Function<String, @Nullable Sink> sinks) {
        this.context = context;
        this.sinks = sinks;
    }

    /** A new route can be what connects an older one to a sink, so all are looked at. */
    @Override
    public synchronized void onRoutesAdd(Collection<Route> added) {
        Set<Route> routes = new LinkedHashSet<>(context.getRoutes());
        routes.addAll(added);
        for (Route route : routes) {
            Source source = Source.of(route.getEndpoint());
            if (source != Source.INTERNAL) {
                watch(route, source, new Reach(route, sinks));
            }
        }
    }

    private void watch(Route route, Source source, Reach reach) {
        if (reach.handOff != null) {
            throw refusal(
                    route,
                    "its source would be acknowledged before the rows are stored, because " + reach.handOff
                            + " lets the exchange finish without the sink. "
                            + (reach.handOff.endsWith(":")
                                    ? "Use direct:, or add waitForTaskToComplete=Always"
                                    : "Send to the sink with to(), outside " + reach.handOff
                                            + "; it makes batches by itself")
                            + ". If losing rows in a crash is acceptable, set delivery=buffered.");
        }
        if (source != Source.KAFKA) {
            if (reach.known.stream()
                    .anyMatch(sink -> sink.settings().delivery() == SinkSettings.Delivery.EXACTLY_ONCE)) {
                throw refusal(
                        route,
                        "delivery=exactly-once needs a kafka: source. Use at-least-once, with a key on the table.");
            }
            return;
        }
        if (guarded.contains(route) || !(reach.isCertain() || reach.anywhere)) {
            return;
        }
        boolean running = route.getConsumer() instanceof StatefulService consumer && consumer.isStarted();
        String obstacle = running
                ? "its Kafka consumer was started before the route to the sink was added. Add both together."
                : KafkaGuard.obstacle(route);
        if (obstacle == null) {
            KafkaGuard.install(route, () -> new Reach(route, sinks));
            guarded.add(route);
        } else if (reach.isCertain()) {
            throw refusal(route, obstacle);
        }
    }

    private static ConfigurationException refusal(Route route, String why) {
        return new ConfigurationException("Route " + Printable.quoted(route.getRouteId()) + " cannot start: " + why);
    }
}
