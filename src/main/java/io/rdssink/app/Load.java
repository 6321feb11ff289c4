package io.rdssink.app;

import io.rdssink.format.Printable;
import io.rdssink.table.ConfigurationException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.Producer;
import org.apache.camel.support.service.ServiceHelper;

/** The {@code load} command. It stops at the first file that is not stored, since a later one may build on it. */
final class Load {
    private static final String STANDARD_INPUT = "-";

    private Load() {}

    static int files(String uri, List<String> files) throws Exception {
        if (!uri.startsWith("rdssink:")) {
            throw new ConfigurationException("load takes an rdssink: URI first, and then the files. See --help.");
        }
        for (String file : files) {
            if (!file.equals(STANDARD_INPUT)
                    && (!Files.isReadable(Path.of(file)) || Files.isDirectory(Path.of(file)))) {
                throw new ConfigurationException(Printable.quoted(file) + " is not a file that can be read");
            }
        }
        try (Application application = new Application(app -> {})) {
            application.start();
            Endpoint endpoint = application.context().getEndpoint(uri);
            Producer producer = endpoint.createProducer();
            ServiceHelper.startService(producer);
            for (String file : files) {
                boolean piped = file.equals(STANDARD_INPUT);
                try (InputStream in = piped ? System.in : Files.newInputStream(Path.of(file))) {
                    Exchange exchange = endpoint.createExchange();
                    exchange.getIn().setHeader(Exchange.FILE_NAME, piped ? "standard input" : file);
                    exchange.getIn().setBody(in);
                    producer.process(exchange);
                    if (exchange.getException() != null) {
                        throw exchange.getException();
                    }
                }
            }
            return application.stop();
        }
    }
}
