package io.rdssink.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.RdsSinkComponent;
import io.rdssink.RdsSinkConstants;
import io.rdssink.testing.Engine;
import java.io.IOException;
import java.util.List;
import org.apache.camel.CatalogCamelContext;
import org.apache.camel.catalog.CamelCatalog;
import org.apache.camel.catalog.DefaultCamelCatalog;
import org.apache.camel.tooling.model.BaseOptionModel;
import org.apache.camel.tooling.model.ComponentModel;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What Camel's tools know of the component. */
class CatalogTest extends SinkTestSupport {
    private static final List<String> OPTIONS = List.of(
            "url",
            "userName",
            "password",
            "driver",
            "dataSource",
            "type",
            "tableName",
            "columns",
            "primaryKey",
            "shardKey",
            "batchSize",
            "bufferSize",
            "flushIntervalMs",
            "maxRetryTimes",
            "excludeUpdateColumns",
            "ignoreDelete",
            "ignoreChangelog",
            "parallelism",
            "connectionRetryTimeout",
            "metricLabels",
            "useUnicode",
            "characterEncoding",
            "autoReconnect",
            "autoReconnectForPools",
            "failOverReadOnly",
            "maxReconnects",
            "initialTimeout",
            "connectTimeout",
            "socketTimeout",
            "rewriteBatchedStatements",
            "allowKeyOnly",
            "autoCreate",
            "delivery",
            "maxBufferBytes");

    private final CamelCatalog catalog = new DefaultCamelCatalog();
    private ComponentModel model;

    @BeforeEach
    void readTheSchemaAsCamelFindsIt() throws IOException {
        String schema = ((CatalogCamelContext) context).getComponentParameterJsonSchema("rdssink");
        catalog.addComponent("rdssink", RdsSinkComponent.class.getName(), schema);
        model = catalog.componentModel("rdssink");
    }

    @Test
    void itIsAnAsynchronousProducer() {
        assertThat(model.isProducerOnly()).isTrue();
        assertThat(model.isAsync()).isTrue();
    }

    @Test
    void everyOptionIsDescribedForTheEndpointAndTheComponent() {
        assertThat(model.getEndpointOptions())
                .extracting(BaseOptionModel::getName)
                .containsAll(OPTIONS);
        assertThat(model.getComponentOptions())
                .extracting(BaseOptionModel::getName)
                .containsAll(OPTIONS);
        assertThat(model.getEndpointOptions())
                .allSatisfy(option -> assertThat(option.getDescription()).isNotBlank());
    }

    @Test
    void thePasswordIsMarkedSecret() {
        assertThat(model.getEndpointOptions())
                .filteredOn(BaseOptionModel::isSecret)
                .extracting(BaseOptionModel::getName)
                .contains("password");
        assertThat(model.getComponentOptions())
                .filteredOn(BaseOptionModel::isSecret)
                .extracting(BaseOptionModel::getName)
                .contains("password");
    }

    @Test
    void theOperationHeaderIsListed() {
        assertThat(RdsSinkConstants.OPERATION).isEqualTo("CamelRdsSinkOperation");
        assertThat(model.getEndpointHeaders())
                .extracting(BaseOptionModel::getName)
                .contains("CamelRdsSinkOperation");
    }

    @Test
    void theCatalogTellsAGoodUriFromABadOne() {
        assertThat(catalog.validateEndpointProperties("rdssink:sqlserver?tableName=orders&batchSize=50")
                        .isSuccess())
                .isTrue();
        assertThat(catalog.validateEndpointProperties("rdssink:sqlserver?tableName=orders&batchSise=50")
                        .getUnknown())
                .containsExactly("batchSise");
    }

    @Test
    void theComponentIsConfiguredWithoutReflection() {
        RdsSinkComponent component = context.getComponent("rdssink", RdsSinkComponent.class);

        assertThat(component.getComponentPropertyConfigurer()).isNotNull();
        assertThat(component.getEndpointPropertyConfigurer()).isNotNull();
    }

    @Test
    void anEndpointDoesNotPrintItsPassword() {
        db = Engine.H2.database();

        assertThat(context.getEndpoint(db.uri(db.createTable(ID_AND_V))).toString())
                .startsWith("rdssink:")
                .doesNotContain(db.password());
    }
}
