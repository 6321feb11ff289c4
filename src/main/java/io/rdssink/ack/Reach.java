package io.rdssink.ack;

import io.rdssink.write.Sink;
import io.rdssink.write.SinkSettings.Delivery;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.camel.CamelContext;
import org.apache.camel.Route;
import org.apache.camel.model.AggregateDefinition;
import org.apache.camel.model.DynamicRouterDefinition;
import org.apache.camel.model.EnrichDefinition;
import org.apache.camel.model.ExpressionNode;
import org.apache.camel.model.ModelCamelContext;
import org.apache.camel.model.OnCompletionDefinition;
import org.apache.camel.model.ProcessorDefinition;
import org.apache.camel.model.ProcessorDefinitionHelper;
import org.apache.camel.model.RecipientListDefinition;
import org.apache.camel.model.ResequenceDefinition;
import org.apache.camel.model.RouteDefinition;
import org.apache.camel.model.RoutingSlipDefinition;
import org.apache.camel.model.SendDefinition;
import org.apache.camel.model.ToDynamicDefinition;
import org.apache.camel.model.WireTapDefinition;
import org.jspecify.annotations.Nullable;

/** The sinks that a route's exchanges can arrive at, found by following its definition through other routes. */
final class Reach {
    private static final Pattern BUFFERED = Pattern.compile("[?&]delivery=buffered\\b");

    private final CamelContext context;
    private final Function<String, @Nullable Sink> sinks;
    private final Set<List<Object>> visited = new HashSet<>();

    /** Sinks with a fixed URI, other than buffered ones. */
    final Set<Sink> known = new LinkedHashSet<>();

    /** URIs of sinks that are worked out for each exchange. */
    final Set<String> computed = new TreeSet<>();

    /** Whether it sends to a computed endpoint that could be anything. */
    boolean anywhere;

    /** A step on the way to a sink that lets the source's exchange finish without it. */
    @Nullable
    String handOff;

    /** @param sinks gives the open sink for an {@code rdssink:} URI */
    Reach(CamelContext context, @Nullable RouteDefinition definition, Function<String, @Nullable Sink> sinks) {
        this.context = context;
        this.sinks = sinks;
        if (definition != null) {
            follow(definition, null);
        }
    }

    /** A route forgets its own definition once it has started. */
    static @Nullable RouteDefinition definitionOf(Route route) {
        return route.getRoute() instanceof RouteDefinition own
                ? own
                : ((ModelCamelContext) route.getCamelContext()).getRouteDefinition(route.getRouteId());
    }

    boolean isCertain() {
        return !known.isEmpty() || !computed.isEmpty();
    }

    private void follow(RouteDefinition route, @Nullable String detachedBy) {
        if (!visited.add(List.of(route, detachedBy == null))) {
            return;
        }
        for (ProcessorDefinition<?> step :
                ProcessorDefinitionHelper.filterTypeInOutputs(route.getOutputs(), ProcessorDefinition.class)) {
            String detached = detachedBy != null ? detachedBy : detachment(step);
            if (step instanceof SendDefinition<?> to) {
                send(to.getEndpointUri(), false, detached);
            } else if (step instanceof ToDynamicDefinition to) {
                send(
                        to.getEndpointProducerBuilder() != null
                                ? to.getEndpointProducerBuilder().getRawUri()
                                : to.getUri(),
                        true,
                        detached);
            } else if (step instanceof RecipientListDefinition<?>
                    || step instanceof RoutingSlipDefinition<?>
                    || step instanceof DynamicRouterDefinition<?>
                    || step instanceof EnrichDefinition) {
                var expression = ((ExpressionNode) step).getExpression();
                boolean literal = expression != null
                        && expression.getExpression() != null
                        && Set.of("constant", "simple").contains(String.valueOf(expression.getLanguage()));
                for (String uri :
                        literal ? expression.getExpression().split(",(?=\\s*[\\w-]+:)", -1) : new String[] {"${}"}) {
                    send(uri.strip(), true, detached);
                }
            }
        }
    }

    private static @Nullable String detachment(ProcessorDefinition<?> step) {
        for (ProcessorDefinition<?> outer = step; outer != null; outer = outer.getParent()) {
            if (outer instanceof WireTapDefinition<?>
                    || outer instanceof AggregateDefinition
                    || outer instanceof ResequenceDefinition
                    || outer instanceof OnCompletionDefinition) {
                return outer.getShortName() + "()";
            }
        }
        return null;
    }

    private void send(@Nullable String written, boolean dynamic, @Nullable String detachedBy) {
        String uri = written == null ? "" : context.resolvePropertyPlaceholders(written);
        int expression = dynamic ? uri.indexOf("${") : -1;
        String scheme = Source.scheme(uri);
        if (expression >= 0 && expression <= scheme.length()) {
            anywhere = true;
        } else if (scheme.equals("direct") || scheme.equals("seda") || scheme.equals("disruptor")) {
            String name = name(expression < 0 ? uri : uri.substring(0, expression));
            boolean waits = scheme.equals("direct") || uri.contains("waitForTaskToComplete=Always");
            for (RouteDefinition next : List.copyOf(((ModelCamelContext) context).getRouteDefinitions())) {
                String from = name(context.resolvePropertyPlaceholders(next.getEndpointUrl()));
                if (expression < 0 ? from.equals(name) : from.startsWith(name)) {
                    follow(next, detachedBy != null || waits ? detachedBy : scheme + ":");
                }
            }
        } else if (scheme.equals("rdssink") && expression >= 0) {
            if (!BUFFERED.matcher(uri).find()) {
                computed.add(uri.replaceAll("(?i)(url|password|userName)=(RAW\\(.*?\\)(?=&|$)|[^&]*)", ""));
                handOff = handOff != null ? handOff : detachedBy;
            }
        } else {
            Sink sink = written == null ? null : sinks.apply(written);
            if (sink != null && sink.settings().delivery() != Delivery.BUFFERED) {
                known.add(sink);
                handOff = handOff != null ? handOff : detachedBy;
            }
        }
    }

    private static String name(String uri) {
        return uri.replaceFirst("://", ":").replaceFirst("\\?.*", "");
    }
}
