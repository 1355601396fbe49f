package org.feedertwin.service;

import io.quarkus.bootstrap.logging.InitialConfigurator;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import org.jboss.logmanager.LogContext;
import org.jboss.logmanager.Logger;
import org.jboss.logmanager.formatters.PatternFormatter;
import org.jboss.logmanager.handlers.ConsoleHandler;

/**
 * Logging before Quarkus has started, or without it. Left alone, the log manager holds every record back at level
 * TRACE, where the embedded broker's own tracing consumes the payloads.
 */
public final class Logs {
    /** Held because the log manager forgets the level of a logger that nothing refers to. */
    private static final List<Logger> CONFIGURED = new ArrayList<>();

    private Logs() {}

    /** Sends warnings, and feedertwin's own news, to standard error. Quarkus takes over when it starts. */
    public static synchronized void toStandardError() {
        System.setProperty("java.util.logging.manager", "org.jboss.logmanager.LogManager");
        // The manager must start before the handler is touched, or it finds none and nothing is ever logged.
        LogManager.getLogManager();
        if (!CONFIGURED.isEmpty() || InitialConfigurator.DELAYED_HANDLER.isActivated()) {
            return;
        }
        level("", Level.WARNING);
        level("org.feedertwin", Level.INFO);
        level("io.moquette", Level.OFF);
        level("com.digitalpetri", Level.OFF);
        level("org.apache.kafka.clients.NetworkClient", Level.OFF);
        level("org.apache.kafka.clients.admin.internals", Level.SEVERE);
        level("org.apache.kafka.streams.processor.internals.assignment", Level.SEVERE);
        var console = new ConsoleHandler(
                ConsoleHandler.Target.SYSTEM_ERR, new PatternFormatter("%d{yyyy-MM-dd'T'HH:mm:ssXXX} %-5p %s%e%n"));
        console.setLevel(Level.INFO);
        InitialConfigurator.DELAYED_HANDLER.setHandlers(new Handler[] {console});
    }

    private static void level(String name, Level level) {
        Logger logger = LogContext.getLogContext().getLogger(name);
        logger.setLevel(level);
        CONFIGURED.add(logger);
    }
}
