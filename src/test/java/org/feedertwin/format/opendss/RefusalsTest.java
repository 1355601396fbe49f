package org.feedertwin.format.opendss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What cannot be read is named, with its file and line. */
class RefusalsTest {
    private static final String HEAD = "new circuit.demo basekv=12.47\nnew line.a bus1=sourcebus bus2=b\n";

    @TempDir
    Path folder;

    static Stream<Arguments> faults() {
        return """
                new lien.x => unknown class 'lien'; did you mean 'line'?
                new load.x bus1=b kwatts=3 => load.x: unknown property 'kwatts'
                new load.x bus1=b kw=1O => kw: '1O' is not a number
                new load.x bus1=b kw=(1 +) => too few numbers
                new load.x bus1=b kw=1,5 kv=12.47 => a power factor lies between
                new load.x bus1=b.a => only node numbers
                new load.x bus1=b conn=star => 'star' is none of
                new load.x bus1=b model=8 => needs the 7 values of zipv
                new load.x bus1=b daily=defualt => no loadshape named 'defualt'; did you mean 'default'?
                new line.x bus1=b bus2=c units=yd => 'yd' is none of
                new line.x bus1=b bus2=c r1=0 x1=0 r0=0 x0=0 => line.x: its impedance is zero or singular
                new line.x bus1=b bus2=c rmatrix=[1 | 2] => row 2 of a matrix for 3 phases
                new line.x bus1=b bus2=c rmatrix=[1|0 1|0 0 1] phases=1 => cannot become 1
                new transformer.t buses=[b c kvs=[12.47 0.4] => is a closing bracket missing?
                new regcontrol.r transformer=t => no transformer named 't'
                new loadshape.s npts=24 mult=[1 2] => 2 values for npts=24
                new loadshape.s mult=(file=gone.csv) => there is no file 'gone.csv'
                edit vsource.source mvasc3=10 => state both MVAsc3 and MVAsc1
                new vsource.two bus1=b frequency=50 => its frequency is 50.0 Hz
                new circuit.other => put Clear before it
                open line.a 3 => has only 2 terminals
                set loadmutl=2 => did you mean 'loadmult'?
                solv3 => unknown command 'solv3'
                batchedit line.* length=2 => write class..*
                new isource.i bus1=b amps=5 => the class isource is not supported
                new fault.f bus1=b => the class fault is not supported
                new generator.g bus1=b model=6 => a user-written model is not supported
                new storage.s bus1=b controlmode=gfm => a grid-forming inverter is not supported
                set cktmodel=positive => the positive-sequence model is not supported
                reduce => the command reduce is not supported
                redirect master.dss => redirect to each other in a circle
                """.lines().map(line -> Arguments.of((Object[]) line.split(" => ", 2)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("faults")
    void isRefusedAtItsLine(String line, String cause) {
        // The source is defined on the first line, where a fault of the whole object is reported.
        String place = line.startsWith("edit vsource") ? "master.dss:1: " : "master.dss:3: ";
        assertThatThrownBy(() -> Scripts.read(folder, HEAD + line))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(place, cause);
    }

    @Test
    void whatIsDisabledOrCannotActIsNotRefused() {
        String script = HEAD + "new fault.f bus1=b enabled=no\nnew invcontrol.i mode=voltvar\n";
        assertThat(Scripts.read(folder, script + "set controlmode=off")
                        .network()
                        .elements())
                .hasSize(1);
        assertThat(OpenDssReader.readWithoutControls(Scripts.write(folder, "off.dss", script))
                        .network()
                        .elements())
                .hasSize(1);
    }

    @Test
    void aFaultInAnotherFileNamesThatFile() {
        Scripts.write(folder, "shape.csv", "1\n\n0.5\nn/a\n");
        Scripts.write(folder, "shapes.dss", "new loadshape.s csvfile=shape.csv");
        assertThatThrownBy(() -> Scripts.read(folder, HEAD + "redirect shapes.dss"))
                .hasMessageEndingWith("shape.csv:4: 'n/a' is not a number");
    }

    @Test
    void decimalCommasDoNotPassInSilence() {
        Scripts.write(folder, "shape.csv", "1\n0,5\n");
        assertThatThrownBy(() -> Scripts.read(folder, HEAD + "new loadshape.s csvfile=shape.csv"))
                .hasMessageContaining("shape.csv:2: '0,5' could be a fraction");
        assertThat(Scripts.read(folder, HEAD + "new loadshape.s mult=(file=shape.csv col=1)\nline.a.length=1,3")
                        .notes())
                .singleElement()
                .asString()
                .contains("master.dss:4: as in OpenDSS, '1,3' is two values");
    }

    @Test
    void aPartOfACircuitIsNotTakenForTheWhole() {
        assertThatThrownBy(() -> Scripts.read(folder, "new line.a bus1=x bus2=y"))
                .hasMessageContaining("name the master file");
    }

    @Test
    void nestingHasALimit() {
        for (int depth = 0; depth < 70; depth++) {
            Scripts.write(folder, depth + ".dss", "redirect " + (depth + 1) + ".dss");
        }
        assertThatThrownBy(() -> Scripts.read(folder, "redirect 0.dss")).hasMessageContaining("more than 64 deep");
    }

    @Test
    void filesThatMultiplyHaveALimit() {
        for (int depth = 0; depth < 12; depth++) {
            Scripts.write(folder, depth + ".dss", ("redirect " + (depth + 1) + ".dss\n").repeat(10));
        }
        Scripts.write(folder, "12.dss", "");
        assertThatThrownBy(() -> Scripts.read(folder, "redirect 0.dss"))
                .hasMessageContaining("is read more than 1000 times");
    }

    @Test
    void aPatternThatBacktracksHasALimit() {
        String script = HEAD + "new load." + "a".repeat(200) + " bus1=b\nbatchedit load.a*a*a*a*a*a*a*a*b kw=1";
        assertThatThrownBy(() -> Scripts.read(folder, script))
                .hasMessageContaining("master.dss:4: the patterns of batchedit");
    }

    @Test
    void solvingAgainAndAgainHasALimit() {
        assertThatThrownBy(() -> Scripts.read(folder, HEAD + "calcv\n".repeat(2000)))
                .hasMessageContaining("1000 solutions");
    }
}
