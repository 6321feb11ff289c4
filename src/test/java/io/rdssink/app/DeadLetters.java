package io.rdssink.app;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.rdssink.testing.Jar;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** Dead letters in files of the jar's folder. */
final class DeadLetters {
    private DeadLetters() {}

    /** The sink's option that sends dead letters to {@code dead/NAME}. */
    static String to(String name) {
        return "deadLetterUri=RAW(file:dead?fileName=" + name + ")";
    }

    static List<JsonNode> read(Jar jar, String name) throws IOException {
        ObjectMapper json = new ObjectMapper();
        List<JsonNode> letters = new ArrayList<>();
        for (String line : Files.readAllLines(jar.path("dead/" + name))) {
            letters.add(json.readTree(line));
        }
        return letters;
    }
}
