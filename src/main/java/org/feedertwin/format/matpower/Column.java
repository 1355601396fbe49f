package org.feedertwin.format.matpower;

import java.util.stream.IntStream;

/** The columns that are read, under MATPOWER's names for them. */
enum Column {
    BUS_I(1),
    BUS_TYPE(2),
    PD(3),
    QD(4),
    GS(5),
    BS(6),
    VM(8),
    VA(9),
    BASE_KV(10),
    VMAX(12),
    VMIN(13),

    GEN_BUS(1),
    PG(2),
    QG(3),
    QMAX(4),
    QMIN(5),
    VG(6),
    GEN_STATUS(8),
    PMAX(9),
    PMIN(10),
    PC1(11),
    PC2(12),
    QC1MIN(13),
    QC1MAX(14),
    QC2MIN(15),
    QC2MAX(16),

    F_BUS(1),
    T_BUS(2),
    BR_R(3),
    BR_X(4),
    BR_B(5),
    RATE_A(6),
    TAP(9),
    SHIFT(10),
    BR_STATUS(11),
    ANGMIN(12),
    ANGMAX(13),

    MODEL(1),
    NCOST(4);

    private final int number;

    Column(int number) {
        this.number = number;
    }

    int number() {
        return number;
    }

    /** What MATPOWER's {@code idx_} functions return, in the order of their outputs; empty for any other name. */
    static int[] outputsOf(String function) {
        return switch (function) {
            case "idx_bus" -> spans(1, 4, 1, 17);
            case "idx_brch" -> spans(1, 11, 14, 19, 12, 13, 20, 21);
            case "idx_gen" -> spans(1, 10, 22, 25, 11, 21);
            case "idx_cost" -> spans(1, 2, 1, 5);
            default -> new int[0];
        };
    }

    private static int[] spans(int... firstAndLast) {
        return IntStream.range(0, firstAndLast.length / 2)
                .flatMap(k -> IntStream.rangeClosed(firstAndLast[2 * k], firstAndLast[2 * k + 1]))
                .toArray();
    }
}
