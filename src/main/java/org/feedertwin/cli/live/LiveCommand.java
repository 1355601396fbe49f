package org.feedertwin.cli.live;

import java.util.concurrent.Callable;
import org.feedertwin.service.Observer;
import org.feedertwin.service.Service;
import org.feedertwin.service.http.HttpSettings;
import org.jspecify.annotations.Nullable;

/** A command that runs a service. Quarkus makes the service at start-up, from the same command line. */
interface LiveCommand extends Callable<Integer> {
    /**
     * A service that is ready to start.
     *
     * @param console an observer beside those that are beans
     * @param greeting what to tell the user once it runs
     * @param beside a second service, whose end is also that of the first
     */
    record Launch(
            Service service,
            Observer console,
            String greeting,
            @Nullable Service beside) {}

    HttpOptions http();

    /** @param process is given all that must be closed at the end, but for the services */
    Launch open(LiveProcess process, HttpSettings http);
}
