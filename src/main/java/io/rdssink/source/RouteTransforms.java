package io.rdssink.source;

import io.rdssink.transform.Transform;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.camel.CamelContext;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.ExtendedCamelContext;
import org.apache.camel.Route;
import org.apache.camel.model.RouteDefinition;
import org.apache.camel.support.ExchangeHelper;
import org.jspecify.annotations.Nullable;

/** The transforms that the routes of a Camel context apply to what they send to a sink. */
public final class RouteTransforms {
    private static final String PROPERTY = "rdssinkTransform";

    private record Bound(String sinkUri, Transform transform) {}

    private final Map<Object, Bound> byKey = new ConcurrentHashMap<>();

    public static synchronized RouteTransforms of(CamelContext context) {
        ExtendedCamelContext plugins = context.getCamelContextExtension();
        if (plugins.getContextPlugin(RouteTransforms.class) == null) {
            plugins.addContextPlugin(RouteTransforms.class, new RouteTransforms());
        }
        return Objects.requireNonNull(plugins.getContextPlugin(RouteTransforms.class));
    }

    /** The route carries the key, so a later definition with its id changes nothing for it. */
    public void set(RouteDefinition route, Endpoint sink, Transform transform) {
        String key = UUID.randomUUID().toString();
        route.routeProperty(PROPERTY, key);
        byKey.put(key, new Bound(sink.getEndpointUri(), transform));
    }

    public Transform of(RouteDefinition route, Endpoint sink) {
        return Stream.ofNullable(route.getRouteProperties())
                .flatMap(List::stream)
                .filter(property -> PROPERTY.equals(property.getKey()))
                .map(property -> bound(property.getValue(), sink))
                .findFirst()
                .orElse(Transform.NONE);
    }

    /** That of the route which the exchange is in now, if it is for this sink. */
    public Transform at(Exchange exchange, @Nullable Endpoint sink) {
        Route route = byKey.isEmpty() ? null : ExchangeHelper.getRoute(exchange);
        return route == null || sink == null
                ? Transform.NONE
                : bound(route.getProperties().getOrDefault(PROPERTY, ""), sink);
    }

    private Transform bound(Object key, Endpoint sink) {
        Bound bound = byKey.get(key);
        return bound != null && bound.sinkUri().equals(sink.getEndpointUri()) ? bound.transform() : Transform.NONE;
    }
}
