package io.rdssink.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.rdssink.testing.Database;
import io.rdssink.testing.Engine;
import io.rdssink.testing.Jar;
import io.rdssink.testing.Proxy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** HTTP routes and the health check, on one jar. The timer is set so far off that no post can be waiting for it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HttpRouteIT {
    private static final String TOKEN = "token-of-the-test";
    private static final int MAX_BODY = 1 << 20;

    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final int port = Proxy.freePort();
    private Database database;
    private String table;
    private Proxy proxy;
    private Jar jar;
    private Jar.Run run;

    @BeforeAll
    void startJar(@TempDir Path folder) throws IOException {
        database = Engine.POSTGRESQL.database();
        table = database.createTable("id INT PRIMARY KEY, v VARCHAR(10) CHECK (v <> 'checked'), padding TEXT");
        proxy = new Proxy(database.port());
        String sink = "rdssink:jdbc?tableName=" + table;
        jar = new Jar(folder)
                .connectTo(database, proxy)
                .set("camel.server.port", port)
                .set("camel.server.token", TOKEN)
                .set("camel.server.maxBodySize", MAX_BODY)
                .set("camel.component.rdssink.flushIntervalMs", 3_600_000)
                .set("camel.component.rdssink.connectionRetryTimeout", "3s")
                .set("camel.component.rdssink.maxRetryTimes", 0)
                .example("http.yaml", table)
                .route("lenient", "platform-http:/lenient", sink + "&" + DeadLetters.to("posts.jsonl"))
                .route("small", "platform-http:/small", sink + "&batchSize=10&maxBufferBytes=200000");
        run = jar.start();
    }

    @AfterAll
    void killJar() throws IOException {
        if (jar != null) {
            jar.close();
            proxy.close();
        }
    }

    @BeforeEach
    void emptyTable() {
        proxy.resume();
        run.eventually(() -> assertThat(health().statusCode()).isEqualTo(200));
        database.execute("DELETE FROM " + table);
    }

    @Test
    void aPostIsAnsweredWithItsCountsOnceItsRowsAreStored() throws Exception {
        JsonNode reply = json(200, post("/orders", "[" + row(1, "a") + "," + row(2, "日本") + "]"));

        assertThat(reply).hasToString("{\"records\":2,\"stored\":2,\"skipped\":0,\"deadLetters\":0}");
        assertThat(rows()).containsExactly("1,a", "2,日本");
    }

    @Test
    void aBodyIsTakenAsJsonUnderTheContentTypeThatCurlSendsByDefault() throws Exception {
        json(
                200,
                send(request("/orders")
                        .header("Content-Type", "application/x-www-form-urlencoded")
                        .POST(BodyPublishers.ofString(row(1, "a&b=50%")))));

        assertThat(rows()).containsExactly("1,a&b=50%");
    }

    @ParameterizedTest
    @ValueSource(strings = {"not json", "{\"id\":1,\"v\":\"a\"}\n{\"id\":2,", "[{\"id\":1,\"v\":\"a\"}"})
    void aMalformedBodyIs400AndNoneOfItIsStored(String body) throws Exception {
        error(400, post("/orders", body));

        assertThat(rows()).isEmpty();
    }

    @Test
    void aRefusedRecordIs422WithItsOriginAndColumn() throws Exception {
        JsonNode reply = error(422, post("/orders", row(1, "a") + row(2, "far too long") + row(3, "c")));

        assertThat(reply.path("origin").asText()).contains("2");
        assertThat(reply.path("column").asText()).isEqualTo("v");
        assertThat(rows()).isEmpty();
    }

    @Test
    void aPostOfManyBatchesWhoseLastRecordOnlyTheDatabaseRefusesLeavesNothing() throws Exception {
        String good = IntStream.range(0, 35).mapToObj(id -> row(id, "a")).collect(Collectors.joining());

        error(422, post("/small", good + row(35, "checked")));

        assertThat(rows()).isEmpty();
    }

    @Test
    void withADeadLetterUriTheOtherRecordsAreStoredAndTheReplyCountsBoth() throws Exception {
        JsonNode reply = json(200, post("/lenient", row(1, "a") + row(2, "checked") + row(3, "c")));

        assertThat(reply).hasToString("{\"records\":3,\"stored\":2,\"skipped\":0,\"deadLetters\":1}");
        assertThat(rows()).containsExactly("1,a", "3,c");
        assertThat(DeadLetters.read(jar, "posts.jsonl"))
                .map(letter -> letter.path("record").asText())
                .containsExactly(row(2, "checked").strip());
    }

    @Test
    void aBodyPastTheLimitIs413WhetherOrNotItsLengthIsDeclared() throws Exception {
        byte[] body = padded(1, MAX_BODY).getBytes(UTF_8);

        error(413, send(request("/orders").POST(BodyPublishers.ofByteArray(body))));
        error(413, send(request("/orders").POST(BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)))));

        assertThat(rows()).isEmpty();
    }

    @Test
    void aPostWithoutTheRightTokenIs401() throws Exception {
        HttpRequest.Builder anonymous =
                HttpRequest.newBuilder(uri("/orders")).POST(BodyPublishers.ofString(row(1, "a")));

        error(401, send(anonymous));
        error(401, send(anonymous.header("Authorization", "Bearer another")));

        assertThat(rows()).isEmpty();
        assertThat(run.output()).doesNotContain(TOKEN);
    }

    @Test
    void concurrentPostsWaitForTheCommitShareTransactionsAndFailAlone() throws Exception {
        proxy.stall();
        List<CompletableFuture<HttpResponse<String>>> posts = IntStream.range(0, 12)
                .mapToObj(id -> postLater("/orders", row(id, "a")))
                .toList();
        CompletableFuture<HttpResponse<String>> bad = postLater("/orders", row(98, "a") + row(99, "checked"));
        run.eventually(() -> assertThat(proxy.isHolding()).isTrue());
        await().during(Duration.ofMillis(700)).until(() -> posts.stream().noneMatch(CompletableFuture::isDone));
        proxy.resume();

        assertThat(posts).map(post -> post.join().statusCode()).containsOnly(200);
        error(422, bad.join());
        assertThat(rows()).hasSize(12).doesNotContain("98,a");
        // PostgreSQL stamps each row with the transaction that wrote it.
        assertThat(database.rows("SELECT DISTINCT xmin::text FROM " + table)).hasSizeLessThan(12);
    }

    @Test
    void aFullBufferIs503AndExactlyThePostsAnswered200AreStored() throws Exception {
        proxy.stall();
        List<CompletableFuture<HttpResponse<String>>> posts = IntStream.range(0, 12)
                .mapToObj(id -> postLater("/small", padded(id, 50_000)))
                .toList();
        run.eventually(() -> assertThat(posts).anyMatch(CompletableFuture::isDone));
        proxy.resume();

        assertThat(posts).map(post -> post.join().statusCode()).containsOnly(200, 503);
        assertThat(posts)
                .map(CompletableFuture::join)
                .filteredOn(reply -> reply.statusCode() == 503)
                .allSatisfy(this::assertAsksToRetry);
        assertThat(rows())
                .isEqualTo(IntStream.range(0, 12)
                        .filter(id -> posts.get(id).join().statusCode() == 200)
                        .mapToObj(id -> id + ",NULL")
                        .toList());
    }

    @Test
    void whileTheDatabaseIsDownPostsAndHealthAre503AndBothRecoverByThemselves() throws Exception {
        proxy.refuse();

        assertAsksToRetry(post("/orders", row(1, "a")));
        HttpResponse<String> down = health();
        assertThat(json(503, down).toString()).contains("DOWN", table);

        proxy.resume();
        run.eventually(() -> assertThat(health().statusCode()).isEqualTo(200));
        json(200, post("/orders", row(2, "b")));
        assertThat(rows()).containsExactly("2,b");
        assertThat(run.output()).doesNotContain(database.password());
    }

    private void assertAsksToRetry(HttpResponse<String> reply) throws IOException {
        error(503, reply);
        assertThat(reply.headers().firstValue("Retry-After").orElse("absent")).containsOnlyDigits();
    }

    private JsonNode error(int status, HttpResponse<String> reply) throws IOException {
        JsonNode json = json(status, reply);
        assertThat(json.path("error").asText()).isNotBlank();
        return json;
    }

    private JsonNode json(int status, HttpResponse<String> reply) throws IOException {
        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(status);
        assertThat(reply.headers().firstValue("Content-Type").orElse("absent")).startsWith("application/json");
        assertThat(reply.body() + reply.headers())
                .doesNotContain("Exception", "\\tat ", "INSERT INTO", database.password(), TOKEN);
        return new ObjectMapper().readTree(reply.body());
    }

    private HttpResponse<String> health() throws IOException, InterruptedException {
        return send(request("/observe/health"));
    }

    private HttpResponse<String> post(String path, String body) {
        return postLater(path, body).join();
    }

    private CompletableFuture<HttpResponse<String>> postLater(String path, String body) {
        return client.sendAsync(
                request(path)
                        .header("Content-Type", "application/json")
                        .POST(BodyPublishers.ofString(body))
                        .build(),
                BodyHandlers.ofString());
    }

    private HttpResponse<String> send(HttpRequest.Builder request) throws IOException, InterruptedException {
        return client.send(request.build(), BodyHandlers.ofString());
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(uri(path))
                .timeout(Duration.ofSeconds(60))
                .header("Authorization", "Bearer " + TOKEN);
    }

    private URI uri(String path) {
        return URI.create("http://127.0.0.1:" + port + path);
    }

    private static String row(int id, String v) {
        return "{\"id\":" + id + ",\"v\":\"" + v + "\"}\n";
    }

    private static String padded(int id, int length) {
        return "{\"id\":" + id + ",\"padding\":\"" + "x".repeat(length) + "\"}\n";
    }

    private List<String> rows() {
        return database.rows("SELECT id, v FROM " + table + " ORDER BY id");
    }
}
