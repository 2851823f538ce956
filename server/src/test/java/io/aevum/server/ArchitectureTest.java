package io.aevum.server;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String INTERNAL = "io.aevum.server.internal.";

    /** From the top down. A package may use those in its own row and below. A new package needs a place here. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("io.aevum.server.junit"),
            List.of("io.aevum.server", INTERNAL + "launch..", INTERNAL + "wiring.."),
            List.of(INTERNAL + "info..", INTERNAL + "listeners..", INTERNAL + "process.."),
            List.of(INTERNAL + "commands.."),
            List.of(
                    INTERNAL + "access..",
                    INTERNAL + "monitoring..",
                    INTERNAL + "scripting..",
                    INTERNAL + "replication.."),
            List.of(
                    INTERNAL + "catalog..",
                    INTERNAL + "transport..",
                    INTERNAL + "client..",
                    INTERNAL + "coordination..",
                    INTERNAL + "dispatch..",
                    INTERNAL + "tls..",
                    INTERNAL + "persistence.."),
            List.of(INTERNAL + "rdb.."),
            List.of(INTERNAL + "keyspace.."),
            List.of(INTERNAL + "structures.."),
            List.of(INTERNAL + "protocol..", INTERNAL + "config.."),
            List.of(INTERNAL + "lua.."),
            List.of(INTERNAL + "bytes.."));

    private static final String TEST_CLASSES = ArchitectureTest.class
            .getProtectionDomain()
            .getCodeSource()
            .getLocation()
            .getPath();

    /** The main classes of every module. */
    private static final JavaClasses PRODUCT = new ClassFileImporter().withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains(TEST_CLASSES))
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("io.aevum.core", "io.aevum.linux", "io.aevum.macos", "io.aevum.server");

    private static final JavaClasses SERVER = PRODUCT.that(resideInAnyPackage("io.aevum.server.."));

    @Test
    void everyPackageBelongsToALayer() {
        classes().should().resideInAnyPackage(packagesOf(LAYERS.stream())).check(SERVER);
    }

    @Test
    void noPackageUsesALayerAboveIt() {
        for (int layer = 1; layer < LAYERS.size(); layer++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packagesOf(Stream.of(LAYERS.get(layer))))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packagesOf(LAYERS.stream().limit(layer)))
                    .check(SERVER);
        }
    }

    @Test
    void packagesFormNoCycle() {
        var rooms = resideInAnyPackage("..transport", "..client", "..coordination", "..dispatch");
        slices().matching("io.aevum.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(rooms, rooms)
                .check(SERVER);
    }

    @Test
    void noStaticFieldCanBeReassigned() {
        fields().that().areStatic().should().beFinal().check(SERVER);
    }

    @Test
    void noStaticFieldHoldsACounterOrAPerThreadValue() {
        noFields()
                .that()
                .areStatic()
                .should()
                .haveRawType(resideInAnyPackage("java.util.concurrent..")
                        .or(JavaClass.Predicates.assignableTo(ThreadLocal.class))
                        .or(JavaClass.Predicates.assignableTo(StringBuilder.class)))
                .check(SERVER);
    }

    @Test
    void noModuleUsesNettysLoopChannelsOrCodecs() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*io\\.netty\\.((bootstrap|handler)\\..*"
                        + "|.*(EventLoop|EventExecutor|IoHandle|ChannelPipeline|ChannelHandler).*|.*Channel)")
                .check(PRODUCT);
    }

    private static String[] packagesOf(Stream<List<String>> layers) {
        return layers.flatMap(List::stream).toArray(String[]::new);
    }
}
