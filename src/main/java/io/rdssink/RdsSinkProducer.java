package io.rdssink;

import org.apache.camel.AggregationStrategy;
import org.apache.camel.AsyncCallback;
import org.apache.camel.Exchange;
import org.apache.camel.spi.ShutdownPrepared;
import org.apache.camel.support.DefaultAsyncProducer;
import org.apache.camel.support.DefaultExchange;

/** Folds each exchange into the open batch, and completes it when its source may be acknowledged. */
final class RdsSinkProducer extends DefaultAsyncProducer implements ShutdownPrepared {
    private final RdsSinkEndpoint endpoint;
    private final AggregationStrategy strategy;

    /** Hands the open batch to the strategy. An exchange costs as much to make as a record does to read. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Exchange> carrier =
            ThreadLocal.withInitial(() -> new DefaultExchange(getEndpoint().getCamelContext()));

    RdsSinkProducer(RdsSinkEndpoint endpoint) {
        super(endpoint);
        this.endpoint = endpoint;
        this.strategy = new RdsSinkAggregationStrategy(endpoint);
    }

    @Override
    public boolean process(Exchange exchange, AsyncCallback callback) {
        RdsSinkEndpoint.Running running = endpoint.running();
        return running.acknowledger()
                .send(
                        exchange,
                        running.sink(),
                        intake -> {
                            Exchange openBatch = carrier.get();
                            openBatch.getIn().setBody(intake);
                            try {
                                strategy.aggregate(openBatch, exchange);
                            } finally {
                                openBatch.getIn().setBody(null);
                            }
                        },
                        callback);
    }

    @Override
    protected void doStart() throws Exception {
        super.doStart();
        endpoint.running();
    }

    /** The route that takes dead letters may be the next to stop. */
    @Override
    public void prepareShutdown(boolean suspendOnly, boolean forced) {
        endpoint.flush();
    }

    @Override
    protected void doStop() throws Exception {
        endpoint.flush();
        super.doStop();
    }
}
