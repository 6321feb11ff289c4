package io.rdssink.contract;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.camel.CamelContext;
import org.apache.camel.RuntimeCamelException;
import org.apache.camel.builder.RouteBuilder;

/** A dead-letter endpoint that keeps what it is sent. */
final class Letters {
    private static final AtomicInteger ENDPOINTS = new AtomicInteger();

    private final String uri = "direct:letters" + ENDPOINTS.incrementAndGet();
    private final List<JsonNode> letters = new CopyOnWriteArrayList<>();
    private final List<String> lines = new CopyOnWriteArrayList<>();
    volatile boolean broken;

    Letters(CamelContext context) {
        try {
            RouteBuilder.addRoutes(
                    context,
                    routes -> routes.from(uri)
                            .errorHandler(routes.noErrorHandler())
                            .process(exchange -> {
                                if (broken) {
                                    throw new IOException("out of order");
                                }
                                lines.add(exchange.getMessage().getBody(String.class));
                                letters.add(new ObjectMapper()
                                        .readTree(exchange.getMessage().getBody(String.class)));
                            }));
        } catch (Exception e) {
            throw RuntimeCamelException.wrapRuntimeException(e);
        }
    }

    String option() {
        return "deadLetterUri=" + uri;
    }

    /** The letters as a file would hold them. */
    String lines() {
        return String.join("", lines);
    }

    /** One field of each letter so far. */
    List<String> all(String field) {
        return letters.stream().map(letter -> letter.path(field).asText()).toList();
    }
}
