package io.rdssink;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The order of the packages, and which of them know Camel and JDBC. */
class ArchitectureTest {
    private static final String ROOT = "io.rdssink";

    /** A package may import those of the lines above its own. */
    private static final List<List<String>> LAYERS = List.of(
            List.of(ROOT + ".format"),
            List.of(ROOT + ".table"),
            List.of(ROOT + ".batch"),
            List.of(ROOT + ".dialect"),
            List.of(ROOT + ".write"),
            List.of(ROOT + ".ack", ROOT + ".monitor"),
            List.of(ROOT),
            List.of(ROOT + ".dsl", ROOT + ".app"));

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("/test-classes/"))
            .importPackages(ROOT);

    @Test
    void everyPackageHasItsPlace() {
        classes().should().resideInAnyPackage(layers(0, LAYERS.size())).check(PRODUCT);
    }

    @Test
    void importsGoOneWay() {
        for (int above = 1; above < LAYERS.size(); above++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(layers(0, above))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(layers(above, LAYERS.size()))
                    .check(PRODUCT);
        }
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void thePathFromBodyToDatabaseKnowsNoCamel() {
        noClasses()
                .that()
                .resideInAnyPackage(packages("format", "table", "batch", "dialect", "write"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.camel..", "org.apache.kafka.clients..", "org.apache.kafka.common..")
                .check(PRODUCT);
    }

    @Test
    void jdbcStaysOutOfThePackagesThatNeedNone() {
        noClasses()
                .that()
                .resideInAnyPackage(packages("format", "batch", "ack", "monitor", "dsl", "app"))
                .should()
                .dependOnClassesThat(resideInAnyPackage("java.sql", "javax.sql", "com.zaxxer..")
                        .and(not(belongToAnyOf(javax.sql.DataSource.class, com.zaxxer.hikari.HikariPoolMXBean.class))))
                .check(PRODUCT);
    }

    @Test
    void tableKnowsOnlyTheTypesOfJdbc() {
        noClasses()
                .that()
                .resideInAnyPackage(packages("table"))
                .should()
                .dependOnClassesThat(resideInAnyPackage("java.sql", "javax.sql")
                        .and(not(belongToAnyOf(
                                java.sql.Types.class,
                                java.sql.JDBCType.class,
                                java.sql.Date.class,
                                java.sql.Time.class,
                                java.sql.Timestamp.class))))
                .check(PRODUCT);
    }

    @Test
    void theRootKnowsOnlyThePoolOfJdbc() {
        noClasses()
                .that()
                .resideInAPackage(ROOT)
                .should()
                .dependOnClassesThat(resideInAPackage("java.sql").and(not(belongToAnyOf(SQLException.class))))
                .check(PRODUCT);
    }

    @Test
    void onlyDialectsKnowADriver() {
        noClasses()
                .that()
                .resideOutsideOfPackages(packages("dialect"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("com.microsoft..", "oracle..", "com.mysql..", "org.postgresql..", "org.h2..")
                .check(PRODUCT);
    }

    private static String[] layers(int from, int to) {
        return LAYERS.subList(from, to).stream().flatMap(List::stream).toArray(String[]::new);
    }

    private static String[] packages(String... names) {
        return Stream.of(names).map(name -> ROOT + "." + name).toArray(String[]::new);
    }
}
