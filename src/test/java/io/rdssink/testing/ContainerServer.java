package io.rdssink.testing;

import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import java.io.File;
import java.util.Arrays;
import java.util.stream.Stream;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.JdbcDatabaseContainer;
import org.testcontainers.mssqlserver.MSSQLServerContainer;
import org.testcontainers.mysql.MySQLContainer;
import org.testcontainers.oracle.OracleContainer;

/** A vendor's own server in Docker. */
final class ContainerServer implements Server {
    private static Boolean dockerExists;

    private final JdbcDatabaseContainer<?> container;

    private ContainerServer(JdbcDatabaseContainer<?> container) {
        this.container = container;
        container.withCreateContainerCmdModifier(command -> command.getHostConfig()
                .withPortBindings(Arrays.stream(command.getExposedPorts())
                        .map(ContainerServer::onLoopback)
                        .toList()));
        container.start();
    }

    static Server sqlServer() {
        return new ContainerServer(
                new MSSQLServerContainer("mcr.microsoft.com/mssql/server:2022-latest").acceptLicense());
    }

    static Server oracle() {
        return new ContainerServer(new OracleContainer("gvenzl/oracle-free:23-slim-faststart"));
    }

    static Server mysql() {
        return new ContainerServer(new MySQLContainer("mysql:8.4").withUsername("root"));
    }

    /** Testcontainers is slow and loud in finding no Docker, so it is asked only where there is a sign of one. */
    static synchronized boolean dockerExists() {
        if (dockerExists == null) {
            String home = System.getProperty("user.home");
            boolean sign = System.getenv("DOCKER_HOST") != null
                    || Stream.of(
                                    "/var/run/docker.sock",
                                    home + "/.docker/run/docker.sock",
                                    home + "/.docker/desktop/docker.sock",
                                    System.getenv("XDG_RUNTIME_DIR") + "/docker.sock",
                                    "\\\\.\\pipe\\docker_engine")
                            .anyMatch(path -> new File(path).exists());
            dockerExists = sign && DockerClientFactory.instance().isDockerAvailable();
        }
        return dockerExists;
    }

    private static PortBinding onLoopback(ExposedPort port) {
        return new PortBinding(Ports.Binding.bindIp(HOST), port);
    }

    @Override
    public String url() {
        return container.getJdbcUrl();
    }

    @Override
    public String user() {
        return container.getUsername();
    }

    @Override
    public String password() {
        return container.getPassword();
    }

    @Override
    public void stop() {
        container.stop();
    }
}
