package org.feedertwin.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.KubernetesResource;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class HelmChartTest {
    private static final String SINGLE = """
            feeders: {bundled: [ieee33], configMaps: [north], volume: {nfs: {server: files, path: /feeders}}}
            tokenSecret: {name: operators}
            mqtt: {user: twin, passwordSecret: {name: broker}, usersSecret: {name: devices}}
            persistence: {storageClass: fast}
            simulator: {enabled: true}
            image: {pullSecrets: [registry]}
            podLabels: {team: grid}
            tolerations: [{key: control, operator: Exists}]
            """;
    private static final String FLEET = """
            replicas: 3
            kafka: {servers: "kafka:9092", settings: {buffer.memory: 64000000}, configSecret: {name: kafka}}
            mqtt: {url: "mqtts://broker", caSecret: {name: authority}, clientCertificateSecret: client}
            simulator: {enabled: true}
            twin: {args: [--caution, "1.5"], env: [{name: TZ, value: UTC}]}
            serviceMonitor: {enabled: true, labels: {release: monitoring}}
            prometheusRule: {enabled: true}
            dashboards: {enabled: true}
            """;

    @TempDir
    Path scratch;

    static Stream<String> installations() throws IOException {
        String manual = Files.readString(Path.of("docs", "deployment.md"));
        Stream<String> examples = Pattern.compile("(?s)```yaml\n(.*?)```")
                .matcher(manual)
                .results()
                .map(block -> block.group(1));
        return Stream.concat(Stream.of("{}", SINGLE, FLEET), examples);
    }

    @Test
    void helmFindsNoFault() {
        LintResult result = new Helm(Chart.FOLDER).lint().strict().call();

        assertThat(result.isFailed()).as(result.getMessages().toString()).isFalse();
    }

    @ParameterizedTest
    @MethodSource("installations")
    void theManifestsFitTheKubernetesModelAndEachOther(String values) throws Exception {
        Chart chart = Chart.render(scratch, values);

        requireKnownFields(chart.manifests());
        assertThat(chart.all(GenericKubernetesResource.class))
                .allMatch(custom -> custom.getApiVersion().startsWith("monitoring.coreos.com"));
        for (Service service : chart.all(Service.class)) {
            assertThat(chart.all(Deployment.class))
                    .filteredOn(found -> found.getSpec()
                            .getTemplate()
                            .getMetadata()
                            .getLabels()
                            .entrySet()
                            .containsAll(service.getSpec().getSelector().entrySet()))
                    .singleElement()
                    .satisfies(selected -> assertThat(container(selected).getPorts())
                            .extracting(ContainerPort::getName)
                            .containsAll(service.getSpec().getPorts().stream()
                                    .map(port -> port.getTargetPort().getStrVal())
                                    .toList()));
        }
        assertThat(chart.all(Deployment.class)).isNotEmpty().allSatisfy(HelmChartTest::requireConfined);
    }

    /** The model keeps a field that it does not know in {@code additionalProperties}. */
    private static void requireKnownFields(Object value) throws IllegalAccessException {
        if (value instanceof Collection<?> items) {
            for (Object item : items) {
                requireKnownFields(item);
            }
        } else if (value instanceof KubernetesResource && !(value instanceof GenericKubernetesResource)) {
            for (Field field : value.getClass().getDeclaredFields()) {
                field.setAccessible(true);
                if (field.getName().equals("additionalProperties")) {
                    assertThat((Map<?, ?>) field.get(value))
                            .as(value.getClass().getSimpleName())
                            .isEmpty();
                }
                requireKnownFields(field.get(value));
            }
        }
    }

    private static void requireConfined(Deployment deployment) {
        PodSpec pod = deployment.getSpec().getTemplate().getSpec();
        Container container = container(deployment);
        assertThat(pod.getSecurityContext().getRunAsNonRoot()).isTrue();
        assertThat(pod.getEnableServiceLinks()).isFalse();
        assertThat(container.getSecurityContext().getReadOnlyRootFilesystem()).isTrue();
        assertThat(container.getResources().getLimits()).containsKey("memory");
        assertThat(container.getVolumeMounts())
                .anyMatch(mount -> mount.getMountPath().equals("/tmp") && !mount.getReadOnly());
        assertThat(container.getVolumeMounts())
                .extracting(VolumeMount::getName)
                .isEqualTo(pod.getVolumes().stream().map(Volume::getName).toList());
        assertThat(container.getEnv())
                .filteredOn(variable -> variable.getName().matches(".*(TOKEN|PASSWORD)"))
                .allMatch(variable -> variable.getValueFrom().getSecretKeyRef() != null);
        assertThat(container.getEnv())
                .filteredOn(variable -> String.valueOf(variable.getValue()).startsWith("/"))
                .allMatch(variable -> container.getVolumeMounts().stream()
                        .anyMatch(mount -> variable.getValue().startsWith(mount.getMountPath() + "/")));
    }

    private static Container container(Deployment deployment) {
        return deployment.getSpec().getTemplate().getSpec().getContainers().get(0);
    }

    @Test
    void aSingleNodeHasAVolumeAndNeverRunsTwice() throws IOException {
        Chart chart = Chart.render(scratch, "{}");

        assertThat(chart.names())
                .containsExactlyInAnyOrder(
                        "Deployment grid-feedertwin",
                        "Service grid-feedertwin",
                        "PersistentVolumeClaim grid-feedertwin");
        assertThat(chart.deployment("twin").getSpec().getStrategy().getType()).isEqualTo("Recreate");
        assertThat(container(chart.deployment("twin")).getPorts())
                .extracting(ContainerPort::getName)
                .containsExactly("http");
    }

    @Test
    void aFleetHasReplicasAGatewayAndABudgetButNoVolume() throws IOException {
        Chart chart = Chart.render(scratch, FLEET);

        assertThat(chart.names())
                .contains(
                        "Deployment grid-feedertwin-gateway",
                        "PodDisruptionBudget grid-feedertwin",
                        "ServiceMonitor grid-feedertwin")
                .noneMatch(name -> name.startsWith("PersistentVolumeClaim"));
        assertThat(chart.deployment("twin").getSpec().getReplicas()).isEqualTo(3);
        assertThat(container(chart.deployment("twin")).getEnv())
                .anyMatch(variable -> variable.getName().equals("FEEDERTWIN_KAFKA_BUFFER_MEMORY")
                        && variable.getValue().equals("64000000"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {replicas: 2}                                    | needs kafka.servers
            {replica: 2}                                     | replica
            {clock: sundial}                                 | clock
            {simulator: {enabled: true}}                     | without an account
            {mqtt: {user: twin}}                             | needs mqtt.passwordSecret
            {mqtt: {caSecret: {name: ca}}}                   | mqtts://
            {mqtt: {url: "mqtt://me:secret@broker"}}         | url
            {kafka: {settings: {sasl.jaas.config: secret}}}  | kafka.configSecret
            """)
    void wrongValuesAreRefused(String values, String message) {
        assertThatThrownBy(() -> Chart.render(scratch, values)).hasMessageContaining(message);
    }

    @Test
    void thePackagedChartCarriesTheRepositorysDashboardsAndRules() throws IOException {
        new Helm(Chart.FOLDER).packageIt().withDestination(scratch).call();
        Chart chart = Chart.render(new Helm(scratch.resolve("feedertwin-0.1.0.tgz")), scratch, FLEET);

        List<String> sources = new ArrayList<>();
        try (var files = Files.newDirectoryStream(Path.of("dashboards", "grafana"), "*.json")) {
            for (Path file : files) {
                sources.add(Files.readString(file));
            }
        }
        assertThat(chart.all(ConfigMap.class))
                .flatMap(map -> map.getData().values())
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(sources);
        var yaml = new YAMLMapper();
        assertThat(chart.all(GenericKubernetesResource.class))
                .filteredOn(custom -> custom.getKind().equals("PrometheusRule"))
                .map(rule -> yaml.<JsonNode>valueToTree(
                        rule.getAdditionalProperties().get("spec")))
                .containsExactly(
                        yaml.readTree(Path.of("dashboards", "alerts.yaml").toFile()));
    }
}
