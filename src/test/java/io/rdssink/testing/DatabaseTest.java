package io.rdssink.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DatabaseTest {
    @ParameterizedTest
    @EnumSource
    void rowsReadAlikeOnEveryEngine(Engine engine) {
        Database db = engine.database();
        String table = db.createTable("id INT PRIMARY KEY, v VARCHAR(10), n DECIMAL(6,2)");

        db.execute("INSERT INTO " + table + " VALUES (1, 'a', 2.5)", "INSERT INTO " + table + " VALUES (2, NULL, 100)");

        assertThat(db.rows("SELECT * FROM " + table + " ORDER BY id")).containsExactly("1,a,2.5", "2,NULL,100");
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "POSTGRESQL"})
    void committedRowsOutliveACrash(Engine engine) {
        Database db = engine.database();
        String table = db.createTable("id INT PRIMARY KEY");
        db.execute("INSERT INTO " + table + " VALUES (1)");

        db.crash();
        try {
            assertThatThrownBy(db::connect).isInstanceOf(SQLException.class);
        } finally {
            db.restart();
        }

        assertThat(db.count(table)).isOne();
    }
}
