package io.rdssink.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The fault tests prove nothing unless the proxy cuts each driver's connection at the moment that they ask for. */
class ProxyTest {
    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "POSTGRESQL", "SQLSERVER", "MYSQL"})
    void everyCutFailsTheClientAndOnlyALostReplyLeavesTheRow(Engine engine) throws Exception {
        Database database = engine.database();
        String table = database.createTable("v VARCHAR(40)");
        try (Proxy proxy = new Proxy(database.port())) {
            for (Proxy.Moment moment : Proxy.Moment.values()) {
                try (Connection connection =
                        DriverManager.getConnection(proxy.url(database), database.user(), database.password())) {
                    connection.setAutoCommit(false);
                    proxy.cut(moment, moment.name());
                    store(connection, table, "unmarked");

                    assertThatThrownBy(() -> store(connection, table, moment.name()))
                            .isInstanceOf(SQLException.class);
                }
            }
        }

        assertThat(database.rows("SELECT v FROM " + table + " WHERE v <> 'unmarked'"))
                .containsExactly(Proxy.Moment.BEFORE_THE_COMMITS_REPLY.name());
    }

    private static void store(Connection connection, String table, String value) throws SQLException {
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO " + table + " VALUES (?)")) {
            insert.setString(1, value);
            insert.executeUpdate();
        }
        connection.commit();
    }
}
