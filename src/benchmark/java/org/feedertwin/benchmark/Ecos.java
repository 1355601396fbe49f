package org.feedertwin.benchmark;

import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Objects;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.conic.ConeSolution;
import org.feedertwin.conic.ConeStatus;
import org.feedertwin.conic.SparseRows;
import org.jspecify.annotations.Nullable;

/** A program in the form that native ECOS 2.0.10 takes, which can be solved there at its default settings. */
final class Ecos {
    private static final NativeLibrary LIBRARY = load();

    // Byte offsets in ecos.h's structures, with 64-bit indices.
    private static final int WORK_X = 32;
    private static final int WORK_Y = 40;
    private static final int WORK_Z = 48;
    private static final int WORK_INFO = 456;
    private static final int WORK_SETTINGS = 464;
    private static final int INFO_ITERATIONS = 120;
    private static final int SETTINGS_MAX_ITERATIONS = 80;
    private static final int SETTINGS_VERBOSE = 88;
    private static final long DEFAULT_MAX_ITERATIONS = 100;

    /** Some rows of a matrix, by columns. */
    private record Columns(double[] values, long[] starts, long[] rows) {
        static Columns of(SparseRows matrix, int from, int to, int width) {
            long[] starts = new long[width + 1];
            for (int k = matrix.start(from); k < matrix.start(to); k++) {
                starts[matrix.column(k) + 1]++;
            }
            for (int j = 0; j < width; j++) {
                starts[j + 1] += starts[j];
            }
            long[] next = starts.clone();
            Columns columns = new Columns(new double[(int) starts[width]], starts, new long[(int) starts[width]]);
            for (int i = from; i < to; i++) {
                for (int k = matrix.start(i); k < matrix.start(i + 1); k++) {
                    int at = (int) next[matrix.column(k)]++;
                    columns.values[at] = matrix.value(k);
                    columns.rows[at] = i - from;
                }
            }
            return columns;
        }
    }

    private final ConeProgram original;
    private final ConeProgram linear;
    private final Columns equalities;
    private final Columns others;

    Ecos(ConeProgram program) {
        original = program;
        linear = Epigraph.of(program);
        equalities = Columns.of(linear.a(), 0, linear.equalities(), linear.variables());
        others = Columns.of(linear.a(), linear.equalities(), linear.rows(), linear.variables());
    }

    /** ECOS scales its input in place, so each solve copies it. */
    ConeSolution solve() {
        int p = linear.equalities();
        long[] cones = Arrays.stream(linear.coneSizes()).asLongStream().toArray();
        double[] b = linear.b();
        Object[] arguments = {
            (long) linear.variables(),
            (long) linear.rows() - p,
            (long) p,
            (long) linear.inequalities(),
            (long) cones.length,
            copy(cones),
            0L,
            copy(others.values),
            copy(others.starts),
            copy(others.rows),
            copy(equalities.values),
            p == 0 ? null : copy(equalities.starts),
            copy(equalities.rows),
            copy(linear.c()),
            copy(Arrays.copyOfRange(b, p, b.length)),
            copy(Arrays.copyOf(b, p))
        };
        Pointer work = Objects.requireNonNull(function("setup").invokePointer(arguments), "ECOS refused the program");
        try {
            Pointer settings = work.getPointer(WORK_SETTINGS);
            if (settings.getLong(SETTINGS_MAX_ITERATIONS) != DEFAULT_MAX_ITERATIONS) {
                throw new IllegalStateException("this ECOS lays out its structures in another way");
            }
            settings.setLong(SETTINGS_VERBOSE, 0);
            return answer(work, function("solve").invokeLong(new Object[] {work}));
        } finally {
            function("cleanup").invokeVoid(new Object[] {work, 0L});
            Arrays.stream(arguments).filter(Memory.class::isInstance).forEach(memory -> ((Memory) memory).close());
        }
    }

    private ConeSolution answer(Pointer work, long exit) {
        int p = original.equalities();
        double[] z = new double[original.rows()];
        if (p > 0) {
            work.getPointer(WORK_Y).read(0, z, 0, p);
        }
        work.getPointer(WORK_Z).read(0, z, p, z.length - p);
        ConeStatus status =
                switch ((int) exit) {
                    case 0 -> ConeStatus.SOLVED;
                    case 10 -> ConeStatus.NEARLY_SOLVED;
                    case 1, 11 -> ConeStatus.INFEASIBLE;
                    case 2, 12 -> ConeStatus.UNBOUNDED;
                    case -1 -> ConeStatus.ITERATION_LIMIT;
                    default -> ConeStatus.STALLED;
                };
        double[] x = work.getPointer(WORK_X).getDoubleArray(0, original.variables());
        return ConeSolution.of(
                original, status, x, z, (int) work.getPointer(WORK_INFO).getLong(INFO_ITERATIONS));
    }

    private static Function function(String name) {
        return LIBRARY.getFunction("ECOS_" + name);
    }

    private static @Nullable Memory copy(double[] values) {
        if (values.length == 0) {
            return null;
        }
        Memory memory = new Memory((long) Double.BYTES * values.length);
        memory.write(0, values, 0, values.length);
        return memory;
    }

    private static @Nullable Memory copy(long[] values) {
        if (values.length == 0) {
            return null;
        }
        Memory memory = new Memory((long) Long.BYTES * values.length);
        memory.write(0, values, 0, values.length);
        return memory;
    }

    private static NativeLibrary load() {
        String resource = Platform.isMac()
                ? "osx_arm64/libecos.dylib"
                : Platform.isWindows() ? "windows_64/ecos.dll" : "linux_64/libecos.so";
        try (InputStream packed = Objects.requireNonNull(Ecos.class.getResourceAsStream("/natives/" + resource))) {
            Path file = Files.createTempFile("ecos", resource.substring(resource.indexOf('.')));
            file.toFile().deleteOnExit();
            Files.copy(packed, file, StandardCopyOption.REPLACE_EXISTING);
            return NativeLibrary.getInstance(file.toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
