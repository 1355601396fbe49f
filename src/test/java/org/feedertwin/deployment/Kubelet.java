package org.feedertwin.deployment;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.feedertwin.testing.JarProcess;
import org.feedertwin.testing.Ports;

/**
 * Starts the jar with a Deployment's arguments and environment. Volumes become folders, laid out as a kubelet lays
 * them; addresses become loopback, and ports free ones.
 */
final class Kubelet {
    private final Path root;
    private final Map<String, Map<String, String>> objects;
    private final int mqttPort = Ports.free();

    /** @param objects the keys and contents of the Secrets and ConfigMaps, by name */
    Kubelet(Path root, Map<String, Map<String, String>> objects) {
        this.root = root;
        this.objects = objects;
    }

    int mqttPort() {
        return mqttPort;
    }

    JarProcess start(Deployment deployment) throws IOException {
        PodSpec pod = deployment.getSpec().getTemplate().getSpec();
        Container container = pod.getContainers().get(0);
        Path folder = Files.createTempDirectory(root, container.getName());
        for (int i = 0; i < pod.getVolumes().size(); i++) {
            mount(
                    pod.getVolumes().get(i),
                    Path.of(folder + container.getVolumeMounts().get(i).getMountPath()));
        }
        UnaryOperator<String> local = text -> container.getVolumeMounts().stream()
                        .map(VolumeMount::getMountPath)
                        .anyMatch(text::startsWith)
                ? folder + text
                : switch (text) {
                    case "0.0.0.0" -> "127.0.0.1";
                    case "8080" -> "0";
                    case "1883" -> String.valueOf(mqttPort);
                    case "mqtt://grid-feedertwin:1883" -> "mqtt://127.0.0.1:" + mqttPort;
                    default -> text;
                };
        Map<String, String> environment = container.getEnv().stream()
                .collect(Collectors.toMap(EnvVar::getName, variable -> local.apply(value(variable))));
        return JarProcess.start(
                folder, environment, container.getArgs().stream().map(local).toArray());
    }

    /** Waits until the container's own probes pass. */
    static void awaitProbes(Deployment deployment, JarProcess process) {
        Container container =
                deployment.getSpec().getTemplate().getSpec().getContainers().get(0);
        Stream.of(container.getStartupProbe(), container.getLivenessProbe(), container.getReadinessProbe())
                .forEach(probe -> process.await(
                        () -> process.get(probe.getHttpGet().getPath()).statusCode() == 200));
    }

    private String value(EnvVar variable) {
        if (variable.getValueFrom() == null) {
            return variable.getValue();
        }
        var secret = variable.getValueFrom().getSecretKeyRef();
        if (secret != null) {
            return objects.get(secret.getName()).get(secret.getKey());
        }
        return Map.of("status.podIP", "127.0.0.1")
                .get(variable.getValueFrom().getFieldRef().getFieldPath());
    }

    private void mount(Volume volume, Path at) throws IOException {
        Files.createDirectories(at);
        if (volume.getSecret() == null && volume.getConfigMap() == null) {
            return;
        }
        String name = volume.getSecret() != null
                ? volume.getSecret().getSecretName()
                : volume.getConfigMap().getName();
        Path version = Files.createDirectory(at.resolve("..2025_01_15_12_00_00.1"));
        Files.createSymbolicLink(at.resolve("..data"), version.getFileName());
        for (Map.Entry<String, String> file : objects.get(name).entrySet()) {
            Files.writeString(version.resolve(file.getKey()), file.getValue());
            Files.createSymbolicLink(at.resolve(file.getKey()), Path.of("..data", file.getKey()));
        }
    }
}
