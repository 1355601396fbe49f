/** What Prometheus reads at {@code /q/metrics}, in base units and labelled by feeder. */
@NullMarked
package org.feedertwin.service.metrics;

import org.jspecify.annotations.NullMarked;
