package io.rdssink.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** A running database server: how to reach it, and its life cycle where the tests own it. */
interface Server {
    String HOST = "127.0.0.1";
    String USER = "tester";
    String PASSWORD = "Test-pw-7391";

    String url();

    default String user() {
        return USER;
    }

    default String password() {
        return PASSWORD;
    }

    default void stop() throws Exception {}

    /** A server whose process the tests started, and so may kill. */
    interface Embedded extends Server {
        void crash() throws Exception;

        /** Starts the process on the same port and data, unless it is running. */
        void start() throws Exception;
    }

    /** A server that needs no starting or stopping. */
    record Given(String url, String user, String password) implements Server {}

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    static void deleteTree(Path directory) throws IOException {
        try (Stream<Path> paths = Files.walk(directory)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        }
    }
}
