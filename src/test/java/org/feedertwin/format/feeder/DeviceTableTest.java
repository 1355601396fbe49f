package org.feedertwin.format.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.feedertwin.format.InputException;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Element;
import org.feedertwin.network.Inverter;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Terminal;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeviceTableTest {
    private static final String HEADER = "id,type,bus,phases,kva,kvar,connection,fallback_kw\n";

    @TempDir
    Path folder;

    private static Line line(String to, Integer... nodes) {
        return new Line(
                to,
                Terminal.of("main", nodes),
                Terminal.of(to, nodes),
                ComplexMatrix.diagonal(nodes.length, Complex.ONE),
                ComplexMatrix.zero(nodes.length),
                100,
                0);
    }

    private List<Device> read(String rows, Device... own) {
        List<Element> lines = List.of(line("three", 1, 2, 3), line("wired", 1, 2, 3, 4), line("spur", 2));
        List<Load> loads = List.of(
                Load.constantPower("home1", Connection.grounded("spur", 2), 230, 1, 0),
                Load.constantPower("home2", Connection.grounded("three", 3), 230, 1, 0),
                Load.constantPower("mill", Connection.grounded("three", 1), 230, 1, 0));
        var network = new Network(List.of(), List.of(), lines, loads, List.of(), List.of(), false);
        var file = new NetworkFile(network, List.of(own), null, List.of(), List.of(), List.of());
        return DeviceTable.read(TextFiles.write(folder, "devices.csv", HEADER + rows), file, new ArrayList<>());
    }

    @ParameterizedTest
    @CsvSource({
        "three,b,,2-0",
        "three,ABC,wye,1-0 2-0 3-0",
        "three,1.3,,1-0 3-0",
        "wired,c,,3-4",
        "wired,a-n,,1-4",
        "three,ca,Delta,3-1",
        "wired,abc,delta,1-2 2-3 3-1"
    })
    void connectsToGroundTheNeutralOrAnotherPhase(String bus, String phases, String connection, String pairs) {
        Device device = read("x,pv," + bus + "," + phases + ",5,2," + Objects.toString(connection, ""))
                .get(0);
        assertThat(device.connection().pairs().stream().map(pair -> pair.from() + "-" + pair.to()))
                .containsExactly(pairs.split(" "));
    }

    @Test
    void aRowMayPutADeviceBesideEachMatchingLoad() {
        assertThat(read("pv_*,pv,Load.Home*,,5,2\nshed,pv,load.mill,,9,0"))
                .containsExactly(
                        Device.pv("pv_home1", Connection.grounded("spur", 2), 5, 2),
                        Device.pv("pv_home2", Connection.grounded("three", 3), 5, 2),
                        Device.pv("shed", Connection.grounded("three", 1), 9, 0));
    }

    @Test
    void aRowMayReplaceTheNetworkFilesInverterInItsPlaceAndKeepsItsPanels() {
        Connection spur = Connection.grounded("spur", 2);
        assertThat(read("S1,SVC,spur,b,,30\nOwn,pv,spur,b,6,3,,1.5", Device.pv("own", spur, 5, 5)))
                .containsExactly(new Device("own", new Inverter(6, 3, 5), spur, 1.5, null), Device.svc("s1", spur, 30));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "x,pv,spur,a,5,2|:2: bus 'spur' has no phase a; it has b",
                "x,pv,sprr,b,5,2|:2: the network has no bus 'sprr'; did you mean 'spur'?",
                "x,pv,spur.2,b,5,2|write 'spur', and its nodes under phases",
                "x,pv,three,3,5,2|may be a count or a node",
                "x,pv,three,aa,5,2|must be letters",
                "x,pv,load.*,,5,2|3 loads match, so the id needs a *",
                "x*,pv,load.*,a,5,2|leave phases and connection empty",
                "x,pv,load.mil,,5,2|did you mean 'mill'?",
                "x,pv,three,a,5,2,delta|needs two or three phases",
                "x,windmill,three,a,5,2|type is 'windmill', not pv",
                "x,battery,three,a,5,2|a battery needs kwh",
                "x,pv,three,a,-5,2|kva is -5",
                "x,pv,three,a,5,|kvar is empty",
                "x,pv,three,a,5,2,,6|above the rating",
                "x,pv,three,a,5,2~X,pv,three,b,5,2|:3: device 'x' is on line 2 too"
            })
    void namesTheLineAndTheCause(String rows, String message) {
        assertThatThrownBy(() -> read(rows.replace('~', '\n')))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }
}
