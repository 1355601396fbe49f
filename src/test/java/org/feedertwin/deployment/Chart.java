package org.feedertwin.deployment;

import com.marcnuri.helm.Helm;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The chart as real Helm renders it, for the release "grid". */
record Chart(List<HasMetadata> manifests) {
    static final Path FOLDER = Path.of("helm", "feedertwin").toAbsolutePath();

    static Chart render(Path scratch, String values) throws IOException {
        return render(new Helm(FOLDER), scratch, values);
    }

    static Chart render(Helm chart, Path scratch, String values) throws IOException {
        String yaml = chart.template()
                .withName("grid")
                .withNamespace("control")
                .withKubeVersion("v1.33.0")
                .withValuesFile(Files.writeString(Files.createTempFile(scratch, "values", ".yaml"), values))
                .call();
        var serialization = new KubernetesSerialization();
        return new Chart(Stream.of(yaml.split("(?m)^---$"))
                .filter(document -> document.contains("\nkind:"))
                .map(document -> serialization.<HasMetadata>unmarshal(document))
                .toList());
    }

    <T> List<T> all(Class<T> kind) {
        return manifests.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    List<String> names() {
        return manifests.stream()
                .map(manifest ->
                        manifest.getKind() + " " + manifest.getMetadata().getName())
                .toList();
    }

    Deployment deployment(String component) {
        return all(Deployment.class).stream()
                .filter(found ->
                        component.equals(found.getMetadata().getLabels().get("app.kubernetes.io/component")))
                .findFirst()
                .orElseThrow();
    }
}
