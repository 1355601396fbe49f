package org.feedertwin.study.branchflow;

import java.util.stream.IntStream;
import org.feedertwin.conic.Affine;
import org.feedertwin.conic.ProgramBuilder;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBranch;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.grid.RatedQuantity;

/**
 * The limits of a {@link BranchFlowModel}. Those on setpoints are always hard. Those on what a power flow determines
 * can be elastic, so that an impossible problem gives its least violation.
 */
final class ModelLimits {
    /** Keeps u, by which the equations divide, away from zero. */
    private static final double LOWEST_VOLTAGE_PU = 0.1;

    private final BranchFlowModel model;
    private final ProgramBuilder program;
    private final Grid grid;
    private final boolean elastic;

    ModelLimits(BranchFlowModel model, boolean elastic) {
        this.model = model;
        this.program = model.program();
        this.grid = model.problem().grid();
        this.elastic = elastic;
    }

    void addAll() {
        IntStream.range(0, grid.buses().size()).forEach(this::addVoltage);
        IntStream.range(0, grid.units().size()).forEach(this::addCapability);
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            addTap(branch);
            if (grid.branches().get(branch).isRated()) {
                addRating(branch);
            }
        }
    }

    /** These need the angles, which a relaxation does not have. */
    void addAngles() {
        for (int branch = 0; branch < grid.branches().size(); branch++) {
            bound(model.angleAcross(branch), grid.branches().get(branch).angleLimits(), true);
        }
    }

    private void addVoltage(int bus) {
        GridBus given = grid.buses().get(bus);
        double min = Math.max(LOWEST_VOLTAGE_PU, given.limitsPu().min());
        double max = Math.max(min, given.limitsPu().max());
        bound(model.squaredVoltage(bus), new Range(min * min, max * max), !given.holdsVoltage());
        if (elastic) {
            program.atLeast(model.squaredVoltage(bus), LOWEST_VOLTAGE_PU * LOWEST_VOLTAGE_PU);
        }
    }

    private void addCapability(int unit) {
        GridUnit given = grid.units().get(unit);
        boolean slack = grid.buses().get(given.bus()).role() == GridBus.Role.SLACK;
        bound(model.activePower(unit), given.capability().p(), given.regulating() && slack);
        bound(model.reactivePower(unit), given.capability().q(), given.regulating());
        for (GridUnit.Cut cut : given.capability().cuts()) {
            Affine side =
                    new Affine().plus(model.activePower(unit), cut.perP()).plus(model.reactivePower(unit), cut.perQ());
            bound(side, new Range(Range.ANY.min(), cut.bound()), given.regulating());
        }
    }

    private void addTap(int branch) {
        Range taps = model.problem().taps().get(branch);
        if (taps == null) {
            return;
        }
        Affine w = model.squaredVoltage(grid.branches().get(branch).from());
        Affine overLowest = model.squaredVoltageBehindTap(branch).plus(w, -1 / (taps.max() * taps.max()));
        if (taps.isFixed()) {
            program.equal(overLowest, 0);
        } else {
            program.atLeast(overLowest, 0);
            program.atMost(model.squaredVoltageBehindTap(branch).plus(w, -1 / (taps.min() * taps.min())), 0);
        }
    }

    /** Every row is divided by the rating, so that a huge one does not spoil the program's scale. */
    private void addRating(int branch) {
        GridBranch given = grid.branches().get(branch);
        double share = 1 / given.ratingPu();
        Affine limit = Affine.constant(1).plus(slack(true), share);
        for (int end = 0; end < 2; end++) {
            if (model.problem().rated() == RatedQuantity.POWER) {
                program.cone(
                        limit,
                        new Affine().plus(model.activeInflow(branch, end), share),
                        new Affine().plus(model.reactiveInflow(branch, end), share));
            } else {
                program.atLeast(new Affine().plus(limit, 1).plus(squaredEndCurrent(branch, end), -share * share), 0);
            }
        }
    }

    /**
     * With the charging b/2 at an end of squared voltage v, and q the reactive power into the end, the squared current
     * is ℓ − b·q − (b/2)²·v: the paper's ampacity constraint (3g). The from-end's is seen through the present tap.
     */
    private Affine squaredEndCurrent(int branch, int end) {
        GridBranch given = grid.branches().get(branch);
        double b = given.charging();
        Affine v = end == 0 ? model.squaredVoltageBehindTap(branch) : model.squaredVoltage(given.to());
        Affine inside = model.squaredCurrent(branch)
                .plus(model.reactiveInflow(branch, end), -b)
                .plus(v, -b * b / 4);
        double tap = model.problem().taps().containsKey(branch) ? model.origin().tap(branch) : given.tap();
        return new Affine().plus(inside, end == 0 ? 1 / (tap * tap) : 1);
    }

    private void bound(Affine value, Range range, boolean dependent) {
        if (range.equals(Range.ANY)) {
            return;
        }
        if (range.isFixed() && !(elastic && dependent)) {
            program.equal(value, range.min());
            return;
        }
        Affine slack = slack(dependent);
        if (Double.isFinite(range.min())) {
            program.atLeast(new Affine().plus(value, 1).plus(slack, 1), range.min());
        }
        if (Double.isFinite(range.max())) {
            program.atMost(new Affine().plus(value, 1).plus(slack, -1), range.max());
        }
    }

    private Affine slack(boolean dependent) {
        if (!(elastic && dependent)) {
            return new Affine();
        }
        Affine slack = Affine.of(program.variable(0, Double.POSITIVE_INFINITY));
        model.excess().plus(slack, 1);
        return slack;
    }
}
