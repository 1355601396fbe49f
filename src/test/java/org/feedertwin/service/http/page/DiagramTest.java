package org.feedertwin.service.http.page;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Line;
import org.feedertwin.network.Network;
import org.feedertwin.testing.Feeders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiagramTest {

    private static Diagram.Place bus(Diagram diagram, String name) {
        return diagram.buses().stream()
                .filter(bus -> bus.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void usesCoordinatesAndLengthsWhereTheFileHasThem() {
        Diagram suburb = Diagram.of(FeederLoader.load("suburb").feeder());

        assertThat(suburb.geographic()).isTrue();
        assertThat(suburb.distanceUnit()).isEqualTo("km");
        assertThat(bus(suburb, "banksia11").x()).isEqualTo(310);
        assertThat(bus(suburb, "home1").distance())
                .as("28 m of main and 21 m of service")
                .isEqualTo(0.049);
        assertThat(suburb.buses().get(bus(suburb, "home1").parent()).name()).isEqualTo("banksia1");
    }

    @Test
    void withoutCoordinatesTheTrunkIsStraightAndNoTwoBusesMeet() {
        Diagram tree = Diagram.of(FeederLoader.load("ieee69").feeder());

        assertThat(tree.geographic()).isFalse();
        assertThat(tree.distanceUnit()).isEqualTo("ohms");
        assertThat(bus(tree, "27").y()).isEqualTo(bus(tree, "1").y());
        assertThat(tree.buses().stream().map(bus -> List.of(bus.x(), bus.y()))).doesNotHaveDuplicates();
    }

    @Test
    void loopsAreDrawnAndAnIslandHasItsOwnRoot() {
        Feeder street = Feeders.street(1, 30, 2);
        List<Element> lines = new ArrayList<>(street.network().elements());

        assertThat(Diagram.of(street).branches()).hasSize(29 + 2);
        lines.set(0, ((Line) lines.get(0)).switched(false));
        Diagram cut = Diagram.of(street.withNetwork(street.network().withElements(lines.subList(0, 1))));
        assertThat(cut.branches()).isEmpty();
        assertThat(cut.buses()).allMatch(bus -> bus.parent() == -1);
    }

    @Test
    void aBusWithoutCoordinatesStandsOnItsNeighbour() {
        Feeder suburb = FeederLoader.load("suburb").feeder();
        Network whole = suburb.network();
        List<Bus> buses = whole.buses().stream()
                .map(bus -> bus.name().matches("grid|home.*") ? new Bus(bus.name(), bus.baseVolts()) : bus)
                .toList();

        Diagram diagram = Diagram.of(suburb.withNetwork(
                new Network(buses, whole.sources(), whole.elements(), whole.loads(), List.of(), List.of(), false)));

        assertThat(diagram.geographic()).isTrue();
        assertThat(bus(diagram, "home1").x()).isEqualTo(bus(diagram, "banksia1").x());
        assertThat(bus(diagram, "grid").y()).isEqualTo(bus(diagram, "kiosk").y());
    }

    @Test
    void aSplitPhaseSecondaryBelongsToItsPrimarysPhase(@TempDir Path folder) throws IOException {
        Diagram diagram = Diagram.of(FeederLoader.load(Files.writeString(folder.resolve("pole.dss"), """
                        New Circuit.pole basekv=12.47 bus1=head
                        New Transformer.reg phases=1 buses=[head.1 main.1] kvs=[7.2 7.2] kvas=[900 900] xhl=0.1
                        New Line.jumpers phases=2 bus1=head.2.3 bus2=main.2.3 r1=0.01 x1=0.01 r0=0.01 x0=0.01
                        New Transformer.can phases=1 windings=3 buses=[main.3 low.1.0 low.0.2] kvs=[7.2 0.12 0.12] kvas=[25 25 25]
                        New Line.drop phases=2 bus1=low.1.2 bus2=house.1.2 r1=0.01 x1=0.01 r0=0.01 x0=0.01
                        Set VoltageBases=[12.47 0.208]
                        CalcVoltageBases
                        """))
                .feeder());

        assertThat(Stream.of("head", "main", "low", "house")
                        .map(name -> bus(diagram, name).suppliedBy()))
                .containsExactly(null, null, "c", "c");
        assertThat(new ObjectMapper().writeValueAsString(diagram)).contains("\"supplied_by\":\"c\"");
    }
}
