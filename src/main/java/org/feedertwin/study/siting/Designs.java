package org.feedertwin.study.siting;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.feedertwin.conic.ConeSolver;

/** The sets of sites that have been sized over some periods, each only once. It is thread-safe. */
final class Designs {
    private final Study study;
    private final List<Period> periods;
    private final ConeSolver solver = new ConeSolver();
    private final Map<List<Site>, Optional<Design>> known = new ConcurrentHashMap<>();

    Designs(Study study, List<Period> periods) {
        this.study = study;
        this.periods = periods;
    }

    Optional<Design> of(Collection<Site> sites) {
        List<Site> sorted = sites.stream().sorted().toList();
        Optional<Design> design = known.get(sorted);
        if (design == null) {
            design = Sizing.size(new EquippedFeeder(study, sorted), periods, solver)
                    .map(Sizing.Result::design);
            known.put(sorted, design);
        }
        return design;
    }
}
