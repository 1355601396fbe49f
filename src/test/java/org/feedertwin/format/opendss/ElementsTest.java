package org.feedertwin.format.opendss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.NetworkFile.Profile;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Line;
import org.feedertwin.network.Node;
import org.feedertwin.network.Transformer;
import org.feedertwin.testing.Prerequisites;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Elements against figures that are published or follow from their definitions. */
class ElementsTest {
    private static final String HEAD = "new circuit.demo basekv=12.47 r1=0 x1=1e-7 r0=0 x0=1e-7\n";

    @TempDir
    Path folder;

    private NetworkFile read(String script) {
        return Scripts.read(folder, HEAD + script);
    }

    private FlowResult solve(String script) {
        return Scripts.solve(read(script)).flow();
    }

    /** What the script's elements draw from a stiff source at this voltage. */
    private Complex kva(double pu, String script) {
        FlowResult flow = solve("vsource.source.pu=" + pu + "\n" + script);
        return new Complex(flow.sourceKw(), flow.sourceKvar());
    }

    private static void assertClose(Complex actual, double re, double im, double tolerance) {
        assertThat(actual.minus(new Complex(re, im)).abs())
                .as("%s against %s + j%s", actual, re, im)
                .isLessThan(tolerance);
    }

    private static Complex positive(ComplexMatrix m) {
        return mean(m, 0).minus(mean(m, 1));
    }

    private static Complex zero(ComplexMatrix m) {
        return mean(m, 0).plus(mean(m, 1).times(2));
    }

    private static Complex mean(ComplexMatrix m, int offset) {
        return m.get(0, offset)
                .plus(m.get(1, 1 + offset))
                .plus(m.get(2, (2 + offset) % 3))
                .times(1.0 / 3);
    }

    /**
     * The North American LV network's lines, and OpenDSS's ohms and nF for 1000 feet of each, as published with it.
     * Those figures imply a mile of 1.6093 km.
     */
    @ParameterizedTest
    @CsvSource({
        "overhead, 0.00997568, 0.140645, 2.8847, 0.0625438, 0.519912",
        "cable, 0.0246567, 0.0126968, 107.24, 0.0246536, 0.0126035",
        "bundle, 0.0385531, 0.0545944, 8.24795, 0.112396, 0.193039"
    })
    void lineConstantsAreOpenDsss(String geometry, double r1, double x1, double c1, double r0, double x0) {
        Line line = Scripts.element(read("""
                new linespacing.flat nconds=3 nphases=3 units=ft x=[0,10,20] h=[50,50,50]
                new linespacing.duct nconds=3 nphases=3 units=in x=[0,3,6] h=[-48,-48,-48]
                new linespacing.quad nconds=4 nphases=3 units=in x=[-2.1213,0,2.1213,0] h=[50.1213,48,50.1213,52.2426]
                new wiredata.al gmr=0.0277 rac=(0.0477 1.6093 /) diam=0.806 gmrunits=ft radunits=in runits=km
                new wiredata.cu gmr=0.026 rac=(0.206 1.6093 /) diam=0.814 gmrunits=ft radunits=in runits=km
                new cndata.cn gmrac=0.04683 rac=(0.1214 1.6093 /) diam=1.124 gmrunits=ft runits=km radunits=in
                ~ diacable=2.08 k=21 gmrstrand=0.00417 rstrand=(0.1809 1.6093 /) diastrand=0.1285
                ~ inslayer=0.25 diains=1.64
                new linegeometry.flat nconds=3 nphases=3 spacing=flat wires=[al al al]
                new line.overhead geometry=flat units=kft
                new line.cable spacing=duct cncables=[cn cn cn] length=1000 units=ft
                new line.bundle spacing=quad wires=[cu cu cu cu] length=304.8 units=m
                """), Line.class, geometry);
        assertClose(positive(line.seriesOhms()), r1, x1, 6e-7);
        assertClose(zero(line.seriesOhms()), r0, x0, 6e-7);
        assertThat(positive(line.shuntSiemens()).im() / (120e-9 * Math.PI)).isCloseTo(c1, withinPercentage(0.005));
    }

    @Test
    void earthModelsAgreeWithKerstingAndWithEachOther() {
        NetworkFile file = read("""
                new wiredata.phase rac=0.306 runits=mi gmrac=0.0244 gmrunits=ft diam=0.721 radunits=in
                new wiredata.neutral rac=0.592 runits=mi gmrac=0.00814 gmrunits=ft diam=0.563 radunits=in
                new linegeometry.pole nconds=4 nphases=3 reduce=y
                ~ cond=1 wire=phase x=-4 h=29 units=ft cond=2 wire=phase x=-1.5 h=29
                ~ cond=3 wire=phase x=3 h=29 cond=4 wire=neutral x=0 h=25
                new line.deri geometry=pole units=mi
                new line.full like=deri earthmodel=fullcarson
                set earthmodel=carson
                new line.simple geometry=pole units=mi
                """);
        ComplexMatrix simple = Scripts.element(file, Line.class, "simple").seriesOhms();
        assertClose(simple.get(0, 0), 0.4576, 1.0780, 2e-4);
        assertClose(simple.get(0, 2), 0.1535, 0.3849, 2e-4);
        for (String other : List.of("full", "deri")) {
            Complex mutual =
                    Scripts.element(file, Line.class, other).seriesOhms().get(0, 2);
            assertClose(mutual, 0.1535, 0.3849, 3e-3);
            assertThat(mutual).isNotEqualTo(simple.get(0, 2));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "linecode=c length=500 units=m",
                "units=mi length=0.310685596 linecode=c",
                "linecode=c length=0.5"
            })
    void aLinesUnitMayDifferFromItsCodes(String length) {
        Line line = Scripts.element(
                read("new linecode.c r1=2 x1=4 r0=2 x0=4 units=km normamps=90\nnew line.a " + length), Line.class, "a");
        assertClose(line.seriesOhms().get(0, 0), 1, 2, 1e-8);
        assertThat(line.lengthKm()).isCloseTo(0.5, within(1e-8));
        assertThat(line.ratingAmps()).isEqualTo(90);
    }

    @Test
    void aCodeLosesOneConductorToEachKron() {
        String kron = "new linecode.c rmatrix=[3|1 3|1 1 3] xmatrix=[0|0 0|0 0 0] cmatrix=[0]\n~ neutral=2 kron=yes\n";
        Line line = Scripts.element(read(kron + "~ neutral=2 kron=yes\nnew line.a linecode=c"), Line.class, "a");
        assertThat(line.seriesOhms().size()).isEqualTo(1);
        assertClose(line.seriesOhms().get(0, 0), 3 - 2.0 / 4, 0, 1e-12);
    }

    @Test
    void onlyStatedRatingsCount() {
        NetworkFile file = read("""
                new line.a bus1=sourcebus bus2=b
                new transformer.t buses=[b c] conns=[d w] kvs=[11 0.4] kvas=[500 500]
                new transformer.raised like=t normhkva=600
                new transformer.unstated
                """);
        assertThat(Scripts.element(file, Line.class, "a").ratingAmps()).isInfinite();
        assertThat(Scripts.element(file, Transformer.class, "t").ratingAmps(0)).isCloseTo(26.243, within(1e-3));
        assertThat(Scripts.element(file, Transformer.class, "t").ratingAmps(1)).isCloseTo(721.69, within(1e-2));
        assertThat(Scripts.element(file, Transformer.class, "raised").ratingAmps(1))
                .isCloseTo(866.03, within(1e-2));
        assertThat(Scripts.element(file, Transformer.class, "unstated").ratingAmps(1))
                .isInfinite();
    }

    @ParameterizedTest
    @CsvSource({"d w, lag, -30", "w d, lag, -30", "d w, euro, 30", "w d, lead, 30", "d d, lead, 0", "w w, lag, 0"})
    void theLowSideLagsUnlessToldToLead(String conns, String leadLag, double degrees) {
        FlowResult flow = solve(
                "new transformer.t buses=[sourcebus b] kvs=[12.47 0.48] conns=[" + conns + "] leadlag=" + leadLag);
        assertThat(Math.toDegrees(flow.volts(new Node("b", 1)).radians())).isCloseTo(degrees, within(1e-3));
    }

    /** The IEEE 4-node feeder's published voltages for its ungrounded-wye to delta step-down with a balanced load. */
    @Test
    void aFloatingStarPointGivesThePublishedVoltages() {
        FlowResult flow = solve("""
                new linecode.three units=mi cmatrix=[0] rmatrix=[.4013|.0953 .4013|.0953 .0953 .4013]
                ~ xmatrix=[1.4133|.8515 1.4133|.7266 .7802 1.4133]
                new line.high bus1=sourcebus bus2=n2 linecode=three length=2000 units=ft
                new transformer.t xhl=6 %loadloss=1 buses=[n2.1.2.3.4 n3] conns=[wye delta] kvs=[12.47 4.16] kvas=[6000 6000]
                new line.low bus1=n3 bus2=n4 linecode=three length=2500 units=ft
                new load.l bus1=n4 conn=delta kv=4.16 kw=5400 pf=0.9 vminpu=0.7
                """);
        List<Double> volts = flow.pairVolts(
                flow.powerFlow().feeder().network().loads().get(0).connection());
        assertThat(volts.stream().mapToDouble(Double::doubleValue).toArray())
                .containsExactly(new double[] {3437, 3497, 3388}, within(3.0));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0.97 | load.x kw=100 kvar=50 model=3                         | 100      | 47.045
            0.97 | load.x kw=100 kvar=50 model=4 cvrwatts=1 cvrvars=3    | 97       | 45.63365
            0.97 | load.x kw=100 kvar=50 model=6                         | 100      | 50
            0.97 | load.x kw=100 kvar=50 model=7                         | 100      | 47.045
            1.10 | load.x kw=100 kvar=0                                  | 109.7506 | 0
            0.40 | load.x kw=100 kvar=0                                  | 16       | 0
            0.97 | load.x kw=100 kvar=50 model=8 zipv=[1 0 0 0 1 0 0.5]  | 94.09    | 48.5
            1    | load.x kva=100 pf=-0.8                                | 80       | -60
            1    | load.x pf=0.8 xfkva=200 allocationfactor=0.25         | 40       | 30
            1    | load.x pf=1 kwh=7200 cfactor=3                        | 30       | 0
            1    | generator.x kw=80 pf=0.8                              | -80      | -60
            0.80 | generator.x kw=81 pf=1                                | -64      | 0
            0.80 | generator.x kw=90 pf=1 model=7                        | -80      | 0
            1    | generator.x kw=80 dispmode=loadlevel dispvalue=1.2    | 0        | 0
            1    | pvsystem.x pmpp=100 kva=100 irradiance=0.6 pf=-0.8    | -60      | 45
            1    | pvsystem.x pmpp=100 kva=100 irradiance=0.1            | 0        | 0
            1    | pvsystem.x pmpp=100 kva=100 kvar=60                   | -80      | -60
            1    | pvsystem.x pmpp=96 kva=100 kvar=60 wattpriority=y     | -96      | -28
            1    | pvsystem.x pmpp=200 kva=100 pf=0.6 pfpriority=y       | -60      | -80
            1    | pvsystem.x pmpp=100 kva=200 effcurve=half             | -90      | 0
            1    | storage.x kwrated=200                                 | 2        | 0
            1    | storage.x kwrated=200 kw=50                           | -50      | 0
            1    | storage.x kwrated=200 state=charge %charge=40 %stored=50 | 80    | 0
            1    | storage.x kwrated=200 state=charge                    | 2        | 0
            1    | capacitor.x kvar=600 conn=delta                       | 0        | -600
            1    | capacitor.x kvar=600 bus2=sourcebus.4.4.4             | 0        | -600
            1    | capacitor.x kvar=100 phases=1 conn=delta bus1=sourcebus.1.2 | 0  | -100
            1    | capacitor.x kvar=600 numsteps=3 states=[1 1 0]        | 0        | -400
            1    | capacitor.x kvar=(2 150 *)                            | 0        | -300
            1    | capacitor.x cuf=10                                    | 0        | -586.2245
            1    | capacitor.x kvar=240 harm=5 r=1e-9                    | 0        | -250
            1    | reactor.x kvar=300 conn=delta                         | 0        | 300
            1    | reactor.x r=933.0054 x=1244.0072                      | 60       | 80
            1    | reactor.x z1=[933.0054 1244.0072] z0=[1 1]            | 60       | 80
            1    | reactor.x x=1555.009 rp=15550.09                      | 10       | 100
            """)
    void drawsWhatItsPropertiesSay(double pu, String object, double kw, double kvar) {
        String script = "new xycurve.half points=[0 0.8 1 1]\nnew " + object.replaceFirst(" ", " bus1=sourcebus ");
        assertClose(kva(pu, script), kw, kvar, 1e-3);
    }

    @Test
    void multipliersSpareWhatIsFixed() {
        String script = """
                new load.a bus1=sourcebus kw=100 pf=1
                new load.b bus1=sourcebus kw=10 pf=1 status=fixed
                new generator.g bus1=sourcebus kw=1 pf=1
                set loadmult=0.5 genmult=2
                """;
        assertClose(kva(1, script), 58, 0, 1e-3);
    }

    @Test
    void aGeneratorHoldsItsVoltageWithinItsRange() {
        String script =
                "new line.a bus1=sourcebus bus2=b length=20\nnew generator.g bus1=b kw=100 model=3 vpu=1.01 maxkvar=";
        assertThat(solve(script + 5000).vMaxPu()).isCloseTo(1.01, within(1e-7));
        assertThat(solve(script + 200).generatorKvar(0)).isCloseTo(200, within(1e-6));
    }

    @Test
    void allocationMeetsTheMetersCurrents() {
        NetworkFile file = read("""
                new line.head bus1=sourcebus bus2=b
                new load.a phases=1 bus1=b.1 kv=7.2 pf=0.9 xfkva=500
                new load.b like=a bus1=b.2
                new load.c like=a bus1=b.3 kwh=90000
                new load.outside bus1=sourcebus pf=1 xfkva=100
                new energymeter.m line.head 1 peakcurrent=(50 60 70)
                set numallociterations=4
                allocateloads
                """);
        List<Complex> amps = Scripts.solve(file).flow().currents(Scripts.element(file, Line.class, "head"));
        assertThat(amps.stream().limit(3).mapToDouble(Complex::abs).toArray())
                .containsExactly(new double[] {50, 60, 70}, within(1e-4));
        assertThat(file.network().loads().get(3).kw()).isEqualTo(50);
    }

    /** The EPRI ckt7 circuit joins its feeders by lines of ten nanohms. */
    @Test
    void aLineOfNextToNoImpedanceCostsNoAccuracy() {
        String rest = "new line.a bus1=b bus2=c length=10\nnew load.l bus1=c kw=5000\n";
        String weak = "edit vsource.source r1=0.03 x1=0.3 r0=0.03 x0=0.3\n";
        FlowResult bridged = solve(weak + rest + "new line.bridge sourcebus b length=1e-4 r1=0 r0=0 x1=1e-4 x0=1e-4");
        FlowResult direct = solve(weak + rest + "vsource.source.bus1=b");
        assertThat(bridged.vMinPu()).isCloseTo(direct.vMinPu(), within(1e-7));
        assertThat(bridged.lossKw()).isCloseTo(direct.lossKw(), withinPercentage(0.005));
    }

    @Test
    void shapesBecomeProfiles() throws IOException {
        Scripts.write(folder, "pq.csv", "4, 1\r\n8, 3\r\n");
        Scripts.write(folder, "wide.csv", "time,kw\n1,2\n2,4\n");
        Files.write(folder.resolve("one.sng"), new byte[] {0, 0, 0, 0x3F});
        NetworkFile file = read("""
                new loadshape.actual npts=2 minterval=30 pqcsvfile=pq.csv useactual=yes
                new loadshape.scaled sinterval=60 mult=(file=wide.csv col=2 header=yes) action=normalize
                new loadshape.uneven npts=3 hour=[1 2 4] mult=[0 1 0]
                new loadshape.packed mult=(sngfile=one.sng)
                new load.a bus1=sourcebus daily=actual
                new load.b bus1=sourcebus kw=10 kvar=2 yearly=scaled
                new load.fixed bus1=sourcebus yearly=scaled status=fixed
                new generator.g bus1=sourcebus kw=6 pf=1 duty=packed
                new pvsystem.p bus1=sourcebus pmpp=12 kva=10 daily=uneven
                """);
        assertThat(file.network().loads().get(0).kw()).isEqualTo(8);
        assertThat(file.profiles().stream().map(ElementsTest::describe))
                .containsExactly(
                        "LOAD 0 PT30M [4.0, 8.0] 1.0",
                        "LOAD 1 PT1M [5.0, 10.0] 1.0",
                        "GENERATOR 0 PT1H [3.0] 0.0",
                        "DEVICE 0 PT1H [0.0, 10.0, 6.0, 0.0] 0.0");
    }

    private static String describe(Profile it) {
        double[] kw = Arrays.stream(it.active()).map(point -> point * it.kw()).toArray();
        return it.target() + " " + it.index() + " " + it.step() + " " + Arrays.toString(kw) + " "
                + it.kvar() * it.reactive()[0];
    }

    @Test
    void theEuropeanFeedersShapesGiveOpenDsssVoltagesAtItsPeakMinute() throws IOException {
        Path data = Prerequisites.shared("opendss/european-lv");
        NetworkFile file = OpenDssReader.read(data.resolve("Master.dss"));
        StringBuilder script =
                new StringBuilder("redirect \"" + data.resolve("Master.dss").toAbsolutePath() + "\"\n");
        for (Profile profile : file.profiles()) {
            String name = file.network().loads().get(profile.index()).name();
            script.append("load." + name + ".kw=" + profile.kw() * profile.active()[566 - 1] + "\n");
        }
        FlowResult flow = Scripts.solve(Scripts.read(folder, script.toString())).flow();
        Map<String, Double> errors =
                ReferenceCircuitsTest.errorsPu(data.resolve("expected-voltages-minute566.csv"), flow);
        assertThat(Collections.max(errors.values())).isLessThan(1e-6);
    }
}
