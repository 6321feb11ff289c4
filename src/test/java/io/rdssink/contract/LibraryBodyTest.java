package io.rdssink.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Engine;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.util.Utf8;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Kafka Connect's and Avro's own objects as bodies. */
class LibraryBodyTest extends SinkTestSupport {
    private String table;

    @BeforeEach
    void createTable() {
        db = Engine.H2.database();
        table = db.createTable("id INT PRIMARY KEY, v VARCHAR(10), price DECIMAL(6,2), born DATE, seen TIMESTAMP(6)");
    }

    @Test
    void aConnectStructMayBeAChangeEvent() {
        org.apache.kafka.connect.data.Schema row = SchemaBuilder.struct()
                .field("id", SchemaBuilder.int32())
                .field("v", SchemaBuilder.string().optional().defaultValue("default"))
                .field("price", Decimal.schema(2))
                .field("born", org.apache.kafka.connect.data.Date.SCHEMA)
                .field("seen", SchemaBuilder.int64().name("io.debezium.time.MicroTimestamp"))
                .build();
        Struct after = new Struct(row)
                .put("id", 1)
                .put("price", new BigDecimal("12.34"))
                .put("born", java.util.Date.from(Instant.parse("2024-02-29T00:00:00Z")))
                .put("seen", 1L);
        Struct event = new Struct(SchemaBuilder.struct()
                        .field("op", SchemaBuilder.string())
                        .field("after", row)
                        .build())
                .put("op", "c")
                .put("after", after);

        sink(table).send(event);

        assertThat(rowsOf(table)).containsExactly("1,NULL,12.34,2024-02-29,1970-01-01 00:00:00.000001");
    }

    @Test
    void anAvroRecordKeepsItsLogicalTypesAlsoAsADeadLetter() {
        GenericRecord record = new GenericData.Record(new org.apache.avro.Schema.Parser().parse(json("""
{'type':'record','name':'r','fields':[{'name':'id','type':'int'},{'name':'v','type':['null','string']},
{'name':'price','type':['null',{'type':'bytes','logicalType':'decimal','precision':6,'scale':2}]},
{'name':'born','type':{'type':'int','logicalType':'date'}},{'name':'seen','type':{'type':'long','logicalType':'timestamp-micros'}}]}""")));
        record.put("id", 1);
        record.put("v", new Utf8("elevenchars"));
        record.put("price", ByteBuffer.wrap(new byte[] {4, (byte) 0xd2}));
        record.put("born", 19782);
        record.put("seen", 1L);
        Letters letters = new Letters(context);
        Sink sink = sink(table, letters.option()).send(record);

        db.execute("ALTER TABLE " + table + " ALTER v VARCHAR(11)");
        sink.send(letters.lines());

        assertThat(rowsOf(table)).containsExactly("1,elevenchars,12.34,2024-02-29,1970-01-01 00:00:00.000001");
    }
}
