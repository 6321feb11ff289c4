package io.rdssink.ack;

import io.rdssink.format.Printable;
import io.rdssink.table.ConfigurationException;
import io.rdssink.write.Sink;
import io.rdssink.write.SinkSettings;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.camel.CamelContext;
import org.apache.camel.Endpoint;
import org.apache.camel.Route;
import org.apache.camel.StatefulService;
import org.apache.camel.model.RouteDefinition;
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
        Set<String> groups = new HashSet<>();
        for (Route route : routes) {
            if (Source.of(route.getEndpoint()) == Source.INTERNAL) {
                continue;
            }
            Supplier<Reach> tracer = () -> new Reach(context, Reach.definitionOf(route), sinks);
            if (needsGuard(route.getRouteId(), route.getEndpoint(), route.getConsumer(), tracer.get(), groups)
                    && !guarded.contains(route)) {
                if (route.getConsumer() instanceof StatefulService consumer && consumer.isStarted()) {
                    if (tracer.get().isCertain()) {
                        throw refusal(
                                route.getRouteId(),
                                "its Kafka consumer was started before the route to the sink was added. Add both together.");
                    }
                } else {
                    KafkaGuard.install(route, tracer);
                    guarded.add(route);
                }
            }
        }
    }

    /**
     * Throws what a start would, for a route that is only defined.
     *
     * @param groups collects the Kafka groups that are made up for the routes checked so far
     */
    public void check(RouteDefinition route, String id, Endpoint source, Set<String> groups) {
        if (Source.of(source) != Source.INTERNAL) {
            needsGuard(id, source, null, new Reach(context, route, sinks), groups);
        }
    }

    private static boolean needsGuard(
            String id, Endpoint source, org.apache.camel.@Nullable Consumer consumer, Reach reach, Set<String> groups) {
        if (reach.handOff != null) {
            throw refusal(
                    id,
                    "its source would be acknowledged before the rows are stored, because " + reach.handOff
                            + " lets the exchange finish without the sink. "
                            + (reach.handOff.endsWith(":")
                                    ? "Use direct:, or add waitForTaskToComplete=Always"
                                    : "Send to the sink with to(), outside " + reach.handOff
                                            + "; it makes batches by itself")
                            + ". If losing rows in a crash is acceptable, set delivery=buffered.");
        }
        if (Source.of(source) != Source.KAFKA) {
            if (reach.known.stream()
                    .anyMatch(sink -> sink.settings().delivery() == SinkSettings.Delivery.EXACTLY_ONCE)) {
                throw refusal(
                        id, "delivery=exactly-once needs a kafka: source. Use at-least-once, with a key on the table.");
            }
            return false;
        }
        String group = KafkaGuard.madeUpGroup(source, reach);
        if (group != null && !groups.add(group)) {
            throw refusal(
                    id,
                    "another route with no groupId reads the same topics into the same table, and each would get only some partitions. Give them a groupId each.");
        }
        String obstacle = KafkaGuard.obstacle(source, consumer);
        if (obstacle != null && reach.isCertain()) {
            throw refusal(id, obstacle);
        }
        return obstacle == null && (reach.isCertain() || reach.anywhere);
    }

    private static ConfigurationException refusal(String id, String why) {
        return new ConfigurationException("Route " + Printable.quoted(id) + " cannot start: " + why);
    }
}
