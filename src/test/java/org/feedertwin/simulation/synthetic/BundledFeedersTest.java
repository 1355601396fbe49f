package org.feedertwin.simulation.synthetic;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BundledFeedersTest {
    @Test
    void theBundledFilesAreTheGeneratorsOutput() throws IOException {
        for (Map.Entry<Path, String> file : BundledFeeders.files().entrySet()) {
            assertThat(Files.readAllLines(file.getKey()))
                    .as("%s; run BundledFeeders to write it again", file.getKey())
                    .isEqualTo(file.getValue().lines().toList());
        }
    }
}
