package org.feedertwin.twin;

import java.util.AbstractList;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.VoltagePoint;
import org.feedertwin.twin.estimate.Memo;
import org.feedertwin.twin.plan.Expectation;

/** An outlook's voltages. Few hosts read them, so the power flow without control waits until one does. */
final class ExpectedVoltages extends AbstractList<Outlook.PointVoltage> {
    private final Expectation expectation;
    private final Memo<Boolean, FlowResult> uncontrolled = new Memo<>(1);

    ExpectedVoltages(Expectation expectation) {
        this.expectation = expectation;
    }

    /** Where the feeder would collapse without control, the expected voltage stands in. */
    @Override
    public Outlook.PointVoltage get(int index) {
        FlowResult expected = expectation.flow();
        FlowResult free = uncontrolled.get(true, expectation::uncontrolled);
        VoltagePoint point = expected.powerFlow().voltagePoints().get(index);
        double pu = expected.voltagePu(point);
        return new Outlook.PointVoltage(
                point.name(),
                point.bus(),
                pu,
                free.converged() ? free.voltagePu(point) : pu,
                point.minPu(),
                point.maxPu());
    }

    @Override
    public int size() {
        return expectation.flow().powerFlow().voltagePoints().size();
    }
}
