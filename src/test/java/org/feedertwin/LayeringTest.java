package org.feedertwin;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.feedertwin.network.Feeder;
import org.junit.jupiter.api.Test;

class LayeringTest {
    private static final List<String> LAYERS =
            List.of("conic", "network", "flow", "dispatch", "study", "twin", "simulation", "format", "service", "cli");

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .importUrl(Feeder.class.getProtectionDomain().getCodeSource().getLocation());

    private static String[] packages(List<String> layers) {
        return layers.stream().map(layer -> "org.feedertwin." + layer + "..").toArray(String[]::new);
    }

    private static void forbid(List<String> layers, String... used) {
        noClasses()
                .that()
                .resideInAnyPackage(packages(layers))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(used)
                .allowEmptyShould(true)
                .check(PRODUCT);
    }

    @Test
    void eachLayerUsesOnlyThoseBeforeIt() {
        for (int i = 1; i < LAYERS.size(); i++) {
            forbid(LAYERS.subList(0, i), packages(LAYERS.subList(i, LAYERS.size())));
        }
    }

    @Test
    void theLibraryNeedsNoFramework() {
        forbid(
                LAYERS.subList(0, LAYERS.indexOf("service")),
                "io.quarkus..",
                "jakarta..",
                "io.micrometer..",
                "org.apache.kafka..",
                "org.eclipse..",
                "picocli..");
    }

    @Test
    void theTwinHasNoClockThreadFileOrSocket() {
        forbid(List.of("twin"), "java.net..", "java.nio.file..", "java.util.concurrent..");
        noClasses()
                .that()
                .resideInAPackage("org.feedertwin.twin..")
                .should()
                .callMethod(java.time.Instant.class, "now")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .allowEmptyShould(true)
                .check(PRODUCT);
    }
}
