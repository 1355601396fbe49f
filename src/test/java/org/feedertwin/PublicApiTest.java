package org.feedertwin;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedertwin.network.Feeder;
import org.junit.jupiter.api.Test;

/** What docs/library.md promises must stay. {@code -Dfixtures=write} adds the members of the {@link #NEWLY_PROMISED} classes, and never
 * takes from the list. */
class PublicApiTest {
    private static final Path PROMISED = Path.of("src/test/resources/compatibility/public-api.txt");
    private static final Pattern LIBRARY = Pattern.compile("org\\.feedertwin\\.("
            + "(conic|network|flow|flow\\.control|dispatch|twin|twin\\.message|simulation|simulation\\.plant"
            + "|study\\.(grid|opf|siting|reactive)|format\\.(feeder|recording|matpower))\\.[A-Z].*"
            + "|format\\.InputException)");
    /** What it takes to describe a feeder, to read a command, and to read a replay. */
    private static final Pattern NEWLY_PROMISED = Pattern.compile(
            "network\\.(Resource|Inverter|Svc|Battery|Charger|Lever|DeviceSettings|Curve|Switchgear|SwitchPosition)(\\$.*)?|simulation\\.(WindowAccount|FlexibleAccount)(\\$.*)?");

    private static final Set<String> IMPLIED = Set.of("equals", "hashCode", "toString", "values", "valueOf");

    @Test
    void everyPromisedSignatureIsStillThere() throws IOException {
        SortedSet<String> present = new TreeSet<>();
        for (JavaClass type : new ClassFileImporter()
                .importUrl(Feeder.class.getProtectionDomain().getCodeSource().getLocation())) {
            if (LIBRARY.matcher(type.getName()).matches() && isPublic(type.reflect())) {
                signatures(type.reflect()).forEach(present::add);
            }
        }
        List<String> gone = new ArrayList<>(Files.readAllLines(PROMISED));
        gone.removeIf(present::contains);
        assertThat(gone).as("promised signatures that are gone").isEmpty();
        if ("write".equals(System.getProperty("fixtures"))) {
            Set<String> promised = Set.copyOf(Files.readAllLines(PROMISED));
            Files.write(
                    PROMISED,
                    present.stream()
                            .filter(line -> promised.contains(line)
                                    || NEWLY_PROMISED.matcher(classOf(line)).matches())
                            .toList());
        }
    }

    private static String classOf(String line) {
        return line.substring(0, line.indexOf(':'));
    }

    private static boolean isPublic(Class<?> type) {
        return type == null || (Modifier.isPublic(type.getModifiers()) && isPublic(type.getEnclosingClass()));
    }

    private static Stream<String> signatures(Class<?> type) {
        return Stream.<Member[]>of(type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
                .flatMap(Stream::of)
                .filter(member -> Modifier.isPublic(member.getModifiers())
                        && !member.isSynthetic()
                        && !IMPLIED.contains(member.getName()))
                .map(member -> (type.getName() + ": " + signature(member).replace(type.getName() + ".", ""))
                        .replace("org.feedertwin.", "")
                        .replaceAll("java\\.(\\w+\\.)+", ""));
    }

    private static String signature(Member member) {
        String written = member instanceof Executable executable
                ? executable.toGenericString()
                : ((Field) member).toGenericString();
        return written.replaceAll("\\b(public|final|synchronized) ", "");
    }
}
