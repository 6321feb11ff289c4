package io.rdssink.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

/**
 * A TCP proxy from one loopback port to another that breaks connections on demand. It finds its moments by reading
 * what the client sends, so the connection must not be encrypted.
 */
public final class Proxy implements AutoCloseable {
    /** Where in a transaction the connection is cut. */
    public enum Moment {
        /** The server never gets the statement. */
        IN_A_STATEMENT,
        /** The server has run the statements and never gets the commit. */
        BEFORE_THE_COMMIT,
        /** The server commits, and the client never gets its reply. */
        BEFORE_THE_COMMITS_REPLY
    }

    private record Trap(Moment moment, String marker) {}

    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final Pattern COMMIT = Pattern.compile("(?i)(?<![a-z_])commit(?![a-z])");

    private final ServerSocket listener;
    private final int serverPort;
    private final Set<Link> links = ConcurrentHashMap.newKeySet();
    private final AtomicReference<Trap> trap = new AtomicReference<>();
    private final AtomicInteger held = new AtomicInteger();
    private volatile CompletableFuture<Void> flowing = CompletableFuture.completedFuture(null);
    private volatile boolean refusing;

    public Proxy(int serverPort) throws IOException {
        this.serverPort = serverPort;
        listener = new ServerSocket(0, 50, LOOPBACK);
        background(this::accept);
    }

    /** A loopback port on which nothing listens. */
    public static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, LOOPBACK)) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** The database's JDBC URL by way of this proxy, with settings that keep each commit readable on the wire. */
    public String url(Database database) {
        String url = database.url().replaceFirst("(?<=[/@])[^/@:;]+:" + serverPort, "127.0.0.1:" + port());
        String joint = url.contains("?") ? "&" : "?";
        return switch (database.engine()) {
            case MARIADB, MYSQL -> url + joint + "sslMode=DISABLED&allowPublicKeyRetrieval=true";
            case POSTGRESQL -> url + joint + "sslmode=disable&prepareThreshold=0";
            default -> url;
        };
    }

    /** Cuts, once, the next transaction that sends {@code marker}, which may be a value or a table's name. */
    public void cut(Moment moment, String marker) {
        trap.set(new Trap(moment, marker));
    }

    /** Whether the cut last asked for has happened. */
    public boolean hasCut() {
        return trap.get() == null;
    }

    public void cutAll() {
        links.forEach(Link::close);
    }

    /** Cuts every connection and drops new ones until {@link #resume}, as a server that is down does. */
    public void refuse() {
        refusing = true;
        cutAll();
    }

    /** Holds back whatever clients send until {@link #resume}; connections stay open. */
    public void stall() {
        if (flowing.isDone()) {
            flowing = new CompletableFuture<>();
        }
    }

    /** Whether a client is waiting because of {@link #stall}. */
    public boolean isHolding() {
        return held.get() > 0;
    }

    public void resume() {
        refusing = false;
        flowing.complete(null);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cutAll();
        resume();
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Link link = new Link(listener.accept());
                links.add(link);
                background(link::forwardRequests);
            } catch (IOException closed) {
                return;
            }
        }
    }

    private static void background(Runnable work) {
        Thread thread = new Thread(work, "proxy");
        thread.setDaemon(true);
        thread.start();
    }

    private final class Link {
        private final Socket client;
        private final Socket server = new Socket();
        private Trap marked;
        private volatile boolean dropReply;

        Link(Socket client) {
            this.client = client;
        }

        void forwardRequests() {
            try {
                if (refusing) {
                    return;
                }
                server.connect(new InetSocketAddress(LOOPBACK, serverPort));
                server.setTcpNoDelay(true);
                client.setTcpNoDelay(true);
                background(this::forwardReplies);
                InputStream requests = client.getInputStream();
                byte[] buffer = new byte[64 * 1024];
                for (int length; (length = requests.read(buffer)) > 0; ) {
                    held.incrementAndGet();
                    flowing.join();
                    held.decrementAndGet();
                    if (!mayPass(buffer, length)) {
                        return;
                    }
                    server.getOutputStream().write(buffer, 0, length);
                }
            } catch (IOException ended) {
                // Either side may hang up at any time; the other is told below.
            } finally {
                close();
            }
        }

        private boolean mayPass(byte[] request, int length) {
            Trap set = trap.get();
            if (set == null) {
                return true;
            }
            String text = new String(request, 0, length, StandardCharsets.ISO_8859_1);
            // SQL Server's protocol sends UTF-16.
            String narrowed = text.replace("\0", "");
            if (narrowed.contains(set.marker())) {
                marked = set;
            }
            boolean due = set.equals(marked)
                    && (set.moment() == Moment.IN_A_STATEMENT
                            || COMMIT.matcher(text).find()
                            || COMMIT.matcher(narrowed).find());
            if (!due || !trap.compareAndSet(set, null)) {
                return true;
            }
            dropReply = set.moment() == Moment.BEFORE_THE_COMMITS_REPLY;
            return dropReply;
        }

        private void forwardReplies() {
            try {
                InputStream replies = server.getInputStream();
                byte[] buffer = new byte[64 * 1024];
                for (int length; (length = replies.read(buffer)) > 0 && !dropReply; ) {
                    client.getOutputStream().write(buffer, 0, length);
                }
            } catch (IOException ended) {
                // As for requests.
            } finally {
                close();
            }
        }

        void close() {
            links.remove(this);
            try (client;
                    server) {
                // Closing both ends is all there is to do.
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
