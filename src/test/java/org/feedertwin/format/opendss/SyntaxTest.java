package org.feedertwin.format.opendss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Bus;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.SwitchingState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways of writing one and the same circuit. */
class SyntaxTest {
    private static final String HEAD = "Clear\nNew Circuit.demo basekv=12.47\n";
    private static final String LINE = "New Line.a bus1=sourcebus bus2=b r1=0.3 x1=0.6 r0=0.9 x0=1.8 length=2\n";
    private static final String LOAD = "New Load.home phases=1 bus1=b.2 kv=7.2 kw=100 pf=0.9\n";

    @TempDir
    Path folder;

    private NetworkFile read(String script) {
        return Scripts.read(folder, script);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "NEW OBJECT=LOAD.HOME PHASES=1 BUS1=B.2 KV=7.2 KW=100 PF=.9",
                "new \"Load.home\" 1 b.2 7.2 100 0.9",
                "new load.home, phases = 1, bus = b.2, 7.2,\t100 , pf=9e-1 ! kw=5",
                "n load.home ph=1 b=b.2 kv=7.2 kw=100 pf=0.9 // kw=5",
                "new load.home phases=1\n~ bus1=b.2\nmore kv=7.2\nm kw=100\n~pf=0.9",
                "new load.home phases=1 bus1='b.2' kv=\"7.2\" kw={100} pf=[0.9]",
                "new load.home phases=1 bus1=b.2 kv=(14.4 2 /) kw=(6 sqr, 8 sqr + sqrt 10 *) pf=(0.9 1 swap *)",
                "new load.home phases=1 bus1=b.2 kv=7.2\nnew linecode.x\nedit load.home kw=100 pf=0.9",
                "new load.home phases=1 bus1=b.2 kv=7.2\nnew linecode.x\nLoad.Home.kW=100 pf=0.9",
                "new load.home phases=1 bus1=b.2 kv=7.2\nhome.kw=100\npf=0.9",
                "new load.home phases=1 bus1=b.2 kv=7.2\nnew linecode.x\nselect load.home\n~ kw=100 pf=0.9",
                "new load.home phases=1 bus1=b.2 kv=7.2\nbatchedit load.^HO.e$ kw=100 pf=0.9\nbatchedit load.x kw=1",
                "new load.model phases=1 bus1=b.1 kv=7.2 kw=100 pf=0.9 enabled=no\nnew load.home bus1=b.2 like=model",
                "var @kw=100 @at=b\nnew load.home phases=1 bus1=@at.2 kv=7.2 kw=(@kw 1 *) pf=0.9",
                "/* new load.x bus1=b\nnew load.y bus1=b\n*/\n" + LOAD + "/* one line */",
                LOAD + "new load.x bus1=b\ndisable load.*\nenable load.home",
                LOAD + "new load.x bus1=b\nopen load.x 1",
                "new load.home phases=1 bus1=b.2 kv=7.2 kw=200 pf=0.9\nsolve loadmult=0.5"
            })
    void everySpellingGivesTheSameLoad(String spelling) {
        Load plain = read(HEAD + LINE + LOAD).network().loads().get(0);
        assertThat(plain.connection()).isEqualTo(Connection.grounded("b", 2));
        assertThat(plain.kvar()).isCloseTo(48.4322, within(1e-4));
        assertThat(read(HEAD + LINE + spelling).network().loads()).containsExactly(plain);
    }

    @ParameterizedTest
    @ValueSource(strings = {"[1 | 0.2 3]", "(1, 0.2 | 0.2, 3)", "\"1 0.2 3\"", "{1 0.2 0.2 3}", "'1|0.2 3|'"})
    void everyFormOfAMatrixGivesTheSame(String matrix) {
        NetworkFile file = read(HEAD + "new line.a bus1=sourcebus bus2=b phases=2 xmatrix=[1|0 1] rmatrix=" + matrix);
        ComplexMatrix ohms = Scripts.element(file, Line.class, "a").seriesOhms();
        assertThat(List.of(ohms.get(0, 0), ohms.get(0, 1), ohms.get(1, 0), ohms.get(1, 1)))
                .extracting(Complex::re)
                .containsExactly(1.0, 0.2, 0.2, 3.0);
    }

    @Test
    void redirectReturnsToItsFolderAndCompileStays() {
        Scripts.write(folder, "Model/Parts/Lines.DSS", LINE);
        Scripts.write(folder, "Model/head.dss", HEAD + "redirect parts\\lines.dss");
        Scripts.write(folder, "Model/my loads.dss", LOAD);
        NetworkFile file = read("compile (model\\HEAD)\nredirect \"My Loads.dss\"");
        assertThat(file.network().loads()).hasSize(1);
        assertThat(file.files()).hasSize(4);
        assertThatThrownBy(() -> read("redirect model/head.dss\nredirect 'my loads.dss'"))
                .hasMessageContaining("master.dss:2: there is no file 'my loads.dss'");
    }

    @Test
    void aPathOnTheAuthorsDriveIsFoundByItsEnding() {
        Scripts.write(folder, "parts/lines.dss", LINE);
        NetworkFile file = read(HEAD + "set datapath=C:\\Users\\me\nredirect C:\\Users\\me\\parts\\lines.dss");
        assertThat(file.network().elements()).hasSize(1);
        assertThat(file.notes()).anyMatch(note -> note.contains("is read instead"));
    }

    @Test
    void aShapeOnTheAuthorsDriveIsFoundToo() {
        Scripts.write(folder, "profiles/day.txt", "0.5\n2\n");
        NetworkFile file = read(
                HEAD + LINE + "new loadshape.day csvfile=D:\\study\\profiles\\day.txt\nnew load.x bus1=b daily=day");
        assertThat(file.profiles().get(0).active()).containsExactly(0.5, 2);
    }

    @Test
    void displayCommandsAreSkippedAndWriteNothing() throws IOException {
        NetworkFile file = read(HEAD + LINE
                + "show voltages\nshow taps\nexport powers out.csv\nplot profile\nsave circuit\ndoscmd dir");
        assertThat(file.notes()).hasSize(5);
        assertThat(file.notes().get(0)).endsWith("master.dss:4: the command show is skipped (and 1 more like it)");
        try (Stream<Path> entries = Files.list(folder)) {
            assertThat(entries).hasSize(1);
        }
    }

    @Test
    void switchesOpenByCommandAndByTheirControls() {
        String more = "new line.b bus1=b bus2=c switch=y\nnew line.c bus1=b bus2=d\nnew line.d bus1=b bus2=e\n";
        NetworkFile file = read(HEAD + LINE + more + """
                open line.a term=2
                close line.a 2
                open object=line.c 2 3
                new swtcontrol.s switchedobj=line.b switchedterm=1 action=open
                new fuse.f line.d 1 ratedcurrent=65 state=[closed open closed]
                new line.tie bus1=d bus2=e switch=y enabled=no
                """);
        assertThat(Scripts.element(file, Line.class, "a").isClosed()).isTrue();
        assertThat(Scripts.element(file, Line.class, "c").to().open()).containsExactly(2);
        assertThat(Scripts.element(file, Line.class, "d").from().open()).containsExactly(1);
        assertThat(SwitchingState.of(file.network()).closed()).containsOnlyKeys("b", "tie");
        assertThat(Scripts.solve(file).flow().powerFlow().isolatedBuses()).containsExactly("c");
    }

    @Test
    void coordinatesAreReadAndTheirFaultsOnlyNoted() {
        Scripts.write(folder, "xy.csv", "Bus, X, Y\nB, 3.5, -4\n// none\n");
        NetworkFile file = read(HEAD + LINE + "buscoords XY.csv\nbuscoords gone.csv\nsetbusxy sourcebus y=2 x=1");
        assertThat(file.network().buses())
                .extracting(Bus::position)
                .containsExactly(new Bus.Position(1, 2), new Bus.Position(3.5, -4));
        assertThat(file.notes()).hasSize(2);
    }

    @Test
    void basesComeFromTheListFromHandOrFromTransformers() {
        String circuit = HEAD + LINE + """
                new transformer.t buses=[b c] conns=[delta wye] kvs=[12.47 0.433]
                new transformer.reg phases=1 buses=[b.1 r.1] kvs=[7.62 7.62]
                new transformer.split phases=1 windings=3 buses=[r.1 s.1.0 s.0.2] kvs=[7.2 0.12 0.12]
                new line.cut bus1=c bus2=d
                open line.cut 2
                """;
        assertThat(lineKv(circuit)).containsExactly(12.47, 12.47, 0.433, 0.433, 12.47, 0.208);
        String listed = circuit + "set voltagebases=[12.47 0.4 0.22]\ncalcv\n";
        assertThat(lineKv(listed)).containsExactly(12.47, 12.47, 0.4, 0.4, 12.47, 0.22);
        assertThat(lineKv(listed + "edit vsource.source pu=0.5\nsetkvbase c kvln=0.24\nsetkvbase bus=s kvll=0.24"))
                .containsExactly(12.47, 12.47, 0.416, 0.416, 12.47, 0.24);
    }

    private List<Double> lineKv(String script) {
        return read(script).network().buses().stream()
                .map(bus -> Math.round(bus.baseVolts() * Math.sqrt(3)) / 1000.0)
                .toList();
    }

    @Test
    void surprisesOfOpenDssAreFollowedAndNoted() {
        NetworkFile file = read(HEAD + LINE + "new load.x bus1=b kvar=1 kw=100\nnew load.x kv=11");
        Load load = file.network().loads().get(0);
        assertThat(load.kw() / Math.hypot(load.kw(), load.kvar())).isCloseTo(0.88, within(1e-12));
        assertThat(file.notes().get(0)).contains("master.dss:4: load.x", "discards the kvar");
        assertThat(file.notes().get(1)).contains("master.dss:5: load.x is already defined");
    }

    @Test
    void valuesThatOpenDssPassesOverAreNoted() {
        NetworkFile file = read(HEAD + LINE + """
                new load.spare bus1=b xfkva=0
                new storage.s bus1=b kw=5 kwrated=10
                new linecode.mile units=mi
                new line.c bus1=b bus2=c linecode=mile length=100 units=ft
                new line.d like=c bus1=c bus2=d
                new load.star bus1=b.1.2.3.4 rneut=5
                """);
        assertThat(file.network().loads().get(0).kw()).isEqualTo(10);
        assertThat(file.network().generators().get(0).kw()).isCloseTo(2, within(1e-12));
        assertThat(String.join("\n", file.notes()))
                .contains("xfkva=0 leaves its kW", "write kwrated first", "line.d: like= copies", "load.star: rneut");
    }
}
