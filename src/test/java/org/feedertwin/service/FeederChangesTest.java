package org.feedertwin.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Feeder;
import org.feedertwin.testing.TwoHomes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FeederChangesTest {
    @Test
    void whatAnEditChangedIsNamedAndNothingElse(@TempDir Path folder) throws IOException {
        Path file = TwoHomes.copy(folder, "a").resolve("feeder.yaml");
        Path devices = file.resolveSibling("devices.csv");
        Feeder before = FeederLoader.load(file).feeder();
        assertThat(FeederChanges.between(before, FeederLoader.load(file).feeder()))
                .isEqualTo("its settings and devices are the same");

        Files.writeString(file, Files.readString(file) + "ratings: ignore\n");
        Files.writeString(
                devices, Files.readString(devices).replace("pv1,", "pv3,").replace("home2", "home1"));

        assertThat(FeederChanges.between(before, FeederLoader.load(file).feeder()))
                .isEqualTo("ratings ignore (was enforce); added pv3; removed pv1; changed pv2");
    }
}
