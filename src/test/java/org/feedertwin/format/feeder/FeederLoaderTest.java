package org.feedertwin.format.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Locale;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.TextFile;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeederLoaderTest {
    private static final String BRANCHES = "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\nSub,A,1,2,100,50\nA,B,1,1,0,0\n";
    private static final String NETWORK = "network: net.csv\nbase_kv: 11\n";

    @TempDir
    Path folder;

    private LoadedFeeder load(String yaml) {
        TextFiles.write(folder, "net.csv", BRANCHES);
        return FeederLoader.load(TextFiles.write(folder, "feeder.yaml", yaml));
    }

    @Test
    void onlyTheNetworkIsRequired() {
        LoadedFeeder loaded = load(NETWORK);
        assertThat(loaded.feeder().id()).isEqualTo(Names.normal(TextFile.nameOf(folder)));
        assertThat(loaded.feeder().rules()).isEqualTo(Feeder.Rules.DEFAULT);
        assertThat(loaded.feeder().site()).isEqualTo(Feeder.Site.UNKNOWN);
        assertThat(loaded.files()).containsExactly(folder.resolve("feeder.yaml"), folder.resolve("net.csv"));
        assertThat(loaded.feeder().network().loads()).extracting(Load::name).containsExactly("a", "b");
        assertThat(FeederLoader.load(folder.toString()).files()).isEqualTo(loaded.files());
    }

    @Test
    void readsEveryKeyAsPeopleTypeIt() {
        Feeder feeder = load("""
                ID: 007
                Network: .\\net.csv
                base-kv: 11,5
                voltage:
                \tmin: 0.94\t# pu
                \tmax: "1.06"
                ratings: Ignore
                fairness: equal_share
                interval_minutes: 5
                timezone: australia/sydney
                location: {latitude: -33.8, longitude: 151.1}
                devices:
                """).feeder();
        assertThat(feeder.id()).isEqualTo("007");
        assertThat(feeder.network().buses().get(0).baseVolts()).isEqualTo(11_500 / Math.sqrt(3));
        assertThat(feeder.rules())
                .isEqualTo(new Feeder.Rules(
                        VoltageLimits.of(0.94, 1.06), false, Feeder.Fairness.EQUAL_SHARE, Duration.ofMinutes(5)));
        assertThat(feeder.site())
                .isEqualTo(new Feeder.Site(ZoneId.of("Australia/Sydney"), new Feeder.Location(-33.8, 151.1)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "voltgae: {min: 0.9}|:3: unknown key 'voltgae'; did you mean 'voltage'?",
                "interval: 5|:3: unknown key 'interval'; did you mean 'interval_minutes'?",
                "voltage:~  minimum: 0.9|:4: unknown key 'minimum'; did you mean 'min'?",
                "voltage: {min: 0,94, max: 1,06}|:3: unknown key '94'; inside braces, write numbers with a decimal point",
                "voltage: {min:0.94}|put a space after the colon",
                "voltage: {min: 216, max: 253}|:3: min is 216, but must be from 0 to 2",
                "voltage: {min: 1.1, max: 0.9}|must be below the highest",
                "voltage: 1.06|:3: voltage must hold 'key: value' pairs",
                "base_kv: 12|:3: base_kv is given twice",
                "ratings: enforec|:3: ratings is 'enforec', not enforce or ignore; did you mean 'enforce'?",
                "interval_minutes: 7|:3: interval_minutes must be a whole number that divides a day",
                "timezone: Sydney|:3: unknown time zone 'Sydney'; did you mean 'Australia/Sydney'?",
                "location: {latitude: 151, longitude: -33}|:3: latitude is 151, but must be from -90 to 90",
                "location: {latitude: 15}|:3: longitude is missing",
                "devices: nte.csv|no such file; did you mean 'net.csv'?",
                "id: [a~ratings: ignore|:4: not valid YAML",
                "id: &a [*a]|:3: id must be a single value"
            })
    void namesTheLineAndTheCause(String lines, String message) {
        assertThatThrownBy(() -> load(NETWORK + lines.replace('~', '\n')))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith(folder.resolve("feeder.yaml") + ":")
                .hasMessageContaining(message);
    }

    @Test
    void refusesYamlBeyondTheLimits() {
        assertThatThrownBy(() -> load("id: " + "[".repeat(10_000)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("Nesting");
        assertThatThrownBy(() -> load("#".repeat(2 << 20))).hasMessageContaining("limit of 1 MB");
    }

    @Test
    void aBranchTableNeedsItsVoltage() {
        assertThatThrownBy(() -> load("network: net.csv")).hasMessageContaining(":1: a branch table needs base_kv");
        assertThatThrownBy(() -> FeederLoader.load(folder.resolve("net.csv"))).hasMessageContaining("give --base-kv");
    }

    @Test
    void aBranchTableMayHaveRatingsOpenTiesAndIslands() {
        Path file = TextFiles.write(folder, "ties.csv", """
                from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar,rating_amps,status
                1,2,1,1,100,0,2,
                2,3,1,1,,,,closed
                1,3,1,1,0,0,,open
                8,9,0,0,500,0,,
                """);
        LoadedFeeder loaded = FeederLoader.load(file, 11.0);
        var flow = new PowerFlow(loaded.feeder());
        FlowResult result = flow.solve(Conditions.stated(loaded.feeder()));
        double amps = 100 / (Math.sqrt(3) * 11 * result.vMinPu());
        assertThat(result.lossKw()).isCloseTo(3 * amps * amps / 1000, within(1e-6));
        assertThat(result.highestLoading()).isCloseTo(amps / 2, within(1e-6));
        assertThat(loaded.notes()).singleElement().asString().contains(":5: the branch has no impedance");
        assertThat(FeederCheck.wiring(flow)).singleElement().asString().contains("2 of the buses (8, 9)");
    }

    @Test
    void oneBoundLeavesTheOtherAsTheCaseHasIt() {
        Path matpower = Prerequisites.shared("matpower/case30.m").toAbsolutePath();
        VoltageLimits limits = load("network: " + matpower + "\nvoltage: {min: 0.97}")
                .feeder()
                .rules()
                .voltage();
        assertThat(limits.at("2")).isEqualTo(new VoltageLimits.Band(0.97, 1.1));
        assertThat(limits.at("3")).isEqualTo(new VoltageLimits.Band(0.97, 1.05));
    }

    @Test
    void everyBundledFeederLoadsWithItsDaysAndNoWarning() {
        assertThat(FeederLoader.bundledNames()).contains("ieee33", "ieee69", "suburb");
        for (String name : FeederLoader.bundledNames()) {
            LoadedFeeder loaded = FeederLoader.load(name.toUpperCase(Locale.ROOT));
            assertThat(loaded.notes()).as(name).isEmpty();
            assertThat(FeederCheck.all(new PowerFlow(loaded.feeder()))).as(name).isEmpty();
            assertThat(Recordings.own(loaded).warnings()).as(name).isEmpty();
        }
        assertThatThrownBy(() -> FeederLoader.load("subrub")).hasMessageContaining("did you mean 'suburb'?");
    }
}
