package io.rdssink;

import io.rdssink.format.Printable;
import io.rdssink.table.ConfigurationException;
import io.rdssink.write.Failure;
import org.apache.camel.CamelContext;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Producer;
import org.apache.camel.RuntimeCamelException;
import org.apache.camel.support.service.ServiceHelper;
import org.jspecify.annotations.Nullable;

/** Sends dead letters to a Camel endpoint, and throws unless it took them. */
final class DeadLetterEndpoint implements java.util.function.Consumer<String>, AutoCloseable {
    private final Endpoint endpoint;
    private @Nullable Producer producer;

    DeadLetterEndpoint(CamelContext context, String uri) {
        // By default the file component would overwrite each letter with the next, and a queue would take it into
        // memory only.
        String safe = uri.startsWith("file:")
                ? withDefault(withDefault(uri, "fileExist", "Append"), "charset", "UTF-8")
                : uri.matches("(seda|disruptor):.*") ? withDefault(uri, "waitForTaskToComplete", "Always") : uri;
        try {
            this.endpoint = context.getEndpoint(safe);
        } catch (RuntimeCamelException e) {
            throw new ConfigurationException(
                    "deadLetterUri is not a working endpoint; if it has options of its own, wrap it in RAW(...). "
                            + e.getMessage());
        }
    }

    private static String withDefault(String uri, String option, String value) {
        return uri.contains(option + "=") ? uri : uri + (uri.contains("?") ? "&" : "?") + option + "=" + value;
    }

    @Override
    public synchronized void accept(String letter) {
        Exchange exchange = endpoint.createExchange();
        exchange.getIn().setBody(letter);
        try {
            if (producer == null) {
                Producer created = endpoint.createProducer();
                ServiceHelper.startService(created);
                producer = created;
            }
            producer.process(exchange);
        } catch (Exception e) {
            exchange.setException(e);
        }
        Exception error = exchange.getException();
        if (error != null) {
            throw Failure.unavailable(
                    "The deadLetterUri endpoint did not take it: " + Printable.line(error.toString()));
        }
    }

    @Override
    public synchronized void close() {
        ServiceHelper.stopService(producer);
    }
}
