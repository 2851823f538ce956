package io.aevum.server;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String INTERNAL = "io.aevum.server.internal.";

    /**
     * From the top down. A package may use those in its own row and below, as long as no cycle comes of it. A new package
     * needs a place here; a sub-package shares its parent's.
     */
    private static final List<List<String>> LAYERS = List.of(
            List.of("io.aevum.server.junit"),
            List.of("io.aevum.server"),
            internal("launch"),
            internal("wiring"),
            internal("info", "listeners", "process"),
            internal("commands"),
            internal("access", "monitoring", "scripting", "replication"),
            internal("dispatch"),
            internal("coordination", "cluster"),
            internal("client"),
            internal("catalog", "transport"),
            internal("persistence", "tls"),
            internal("rdb"),
            internal("keyspace"),
            internal("structures"),
            internal("protocol", "config"),
            internal("lua"),
            internal("bytes", "memory"));

    /** The most classes that may all depend on one another. A nested class counts as part of its top-level class. */
    private static final int MAX_CLASSES_IN_A_CYCLE = 10;

    /** Lua's values, functions and interpreter are defined in terms of one another. */
    private static final String LUA_RUNTIME = INTERNAL + "lua";

    /** A folder should be split at about 25 files. */
    private static final int MAX_FILES_IN_A_FOLDER = 27;

    private static final String TEST_CLASSES = ArchitectureTest.class
            .getProtectionDomain()
            .getCodeSource()
            .getLocation()
            .getPath();

    /** The main classes of every module. */
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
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
        slices().matching("io.aevum.(**)").should().beFreeOfCycles().check(SERVER);
    }

    @Test
    void fewClassesAllDependOnOneAnother() {
        Set<Set<String>> groups = mutuallyDependentGroups(SERVER.that(not(resideInAnyPackage(LUA_RUNTIME))));
        assertThat(groups).allSatisfy(group -> assertThat(group).hasSizeLessThanOrEqualTo(MAX_CLASSES_IN_A_CYCLE));
    }

    @Test
    void theSearchForCyclesFollowsIndirectDependencies() {
        // Frame never names Interpreter, and Op depends on nothing.
        assertThat(mutuallyDependentGroups(SERVER.that(resideInAnyPackage(LUA_RUNTIME))))
                .anySatisfy(group -> assertThat(group)
                        .contains(LUA_RUNTIME + ".Frame", LUA_RUNTIME + ".Interpreter")
                        .doesNotContain(LUA_RUNTIME + ".Op"));
    }

    @Test
    void noFolderHoldsTooManyFiles() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("src"))) {
            Map<Path, Long> counts = files.filter(file -> file.toString().endsWith(".java"))
                    .collect(groupingBy(Path::getParent, counting()));
            assertThat(counts)
                    .isNotEmpty()
                    .allSatisfy((folder, count) ->
                            assertThat(count).as("files in %s", folder).isLessThanOrEqualTo(MAX_FILES_IN_A_FOLDER));
        }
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

    private static List<String> internal(String... names) {
        return Stream.of(names).map(name -> INTERNAL + name + "..").toList();
    }

    /** The strongly connected components of the graph of dependencies between top-level classes. */
    private static Set<Set<String>> mutuallyDependentGroups(JavaClasses classes) {
        Map<String, Set<String>> uses = new HashMap<>();
        for (JavaClass origin : classes) {
            Set<String> targets = uses.computeIfAbsent(topLevelName(origin), ignored -> new HashSet<>());
            origin.getDirectDependenciesFromSelf()
                    .forEach(dependency -> targets.add(topLevelName(dependency.getTargetClass())));
        }
        Map<String, Set<String>> reach =
                uses.keySet().stream().collect(toMap(name -> name, name -> reachable(name, uses)));
        return reach.keySet().stream()
                .map(name -> reach.get(name).stream()
                        .filter(other -> reach.get(other).contains(name))
                        .collect(toSet()))
                .collect(toSet());
    }

    private static Set<String> reachable(String start, Map<String, Set<String>> uses) {
        Set<String> found = new HashSet<>();
        Deque<String> pending = new ArrayDeque<>(List.of(start));
        while (!pending.isEmpty()) {
            String name = pending.pop();
            if (uses.containsKey(name) && found.add(name)) {
                pending.addAll(uses.get(name));
            }
        }
        return found;
    }

    private static String topLevelName(JavaClass type) {
        return type.getBaseComponentType().getName().split("\\$", 2)[0];
    }

    private static String[] packagesOf(Stream<List<String>> layers) {
        return layers.flatMap(List::stream).toArray(String[]::new);
    }
}
