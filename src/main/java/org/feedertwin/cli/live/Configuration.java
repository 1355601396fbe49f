package org.feedertwin.cli.live;

import io.quarkus.runtime.configuration.ConfigUtils;
import io.smallrye.config.ConfigValue;
import io.smallrye.config.DotEnvConfigSourceProvider;
import io.smallrye.config.Expressions;
import io.smallrye.config.SmallRyeConfig;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.feedertwin.format.InputException;
import org.feedertwin.format.TextFile;
import org.feedertwin.service.Logs;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The live commands' settings from Quarkus's usual sources, read without starting it. The flag {@code --http-port} is
 * {@code feedertwin.http-port} as a system property or in {@code config/application.properties}, and
 * {@code FEEDERTWIN_HTTP_PORT} in the environment or in {@code .env}.
 */
final class Configuration implements IDefaultValueProvider {
    static final String HELP =
            "%nA flag such as --http-port may also be set as FEEDERTWIN_HTTP_PORT in the environment,"
                    + " or as feedertwin.http-port in config/application.properties.";

    private static final String PREFIX = "feedertwin.";
    private static final Map<String, String> QUARKUS_NAMES =
            Map.of("http-port", "quarkus.http.port", "http-host", "quarkus.http.host");

    /** Made on first use, so that offline commands do not pay for it. */
    private static final class Sources {
        static final SmallRyeConfig CONFIG = read();

        private static SmallRyeConfig read() {
            Logs.toStandardError();
            return ConfigUtils.emptyConfigBuilder()
                    .withSources(new DotEnvConfigSourceProvider())
                    .build();
        }
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
            return null;
        }
        String name = option.longestName().replaceFirst("^-+", "");
        return value(name)
                .or(() -> Optional.ofNullable(QUARKUS_NAMES.get(name)).flatMap(Configuration::lookUp))
                .orElse(null);
    }

    /** The setting {@code feedertwin.<name>}, which may also be spelt with dots for hyphens. */
    static Optional<String> value(String name) {
        return lookUp(PREFIX + name).or(() -> lookUp(PREFIX + name.replace('-', '.')));
    }

    /** A secret from the file given, else from the setting {@code <name>-file}, else from the setting itself. */
    static @Nullable Secret secret(String name, @Nullable Path file) {
        Path source = file != null ? file : value(name + "-file").map(Path::of).orElse(null);
        if (source == null) {
            return value(name).map(Secret::new).orElse(null);
        }
        String text = TextFile.read(source).replaceFirst("[\r\n]+\\z", "");
        if (text.isBlank()) {
            throw new InputException(source, "is empty, where a secret was expected");
        }
        return new Secret(text);
    }

    /** Every setting below {@code feedertwin.<group>.}, by the rest of its name in lower case and with dots. */
    static Map<String, String> group(String group) {
        String prefix = PREFIX + group + ".";
        Map<String, String> settings = new TreeMap<>();
        for (String name : Sources.CONFIG.getPropertyNames()) {
            if (name.startsWith(prefix)) {
                lookUp(name).ifPresent(value -> settings.put(name.substring(prefix.length()), value));
            }
        }
        return settings;
    }

    private static Optional<String> lookUp(String property) {
        ConfigValue raw = Expressions.withoutExpansion(() -> Sources.CONFIG.getConfigValue(property));
        if (raw.getValue() == null || raw.getValue().isEmpty()) {
            return Optional.empty();
        }
        // The shell has had its turn at the environment: a password there may hold "${" and mean it.
        if (String.valueOf(raw.getSourceName()).startsWith("EnvConfigSource")) {
            return Optional.of(raw.getValue());
        }
        String expanded = Sources.CONFIG.getConfigValue(property).getValue();
        if (expanded == null) {
            throw new InputException("the setting " + property + " refers to another that is not set");
        }
        return Optional.of(expanded).filter(text -> !text.isEmpty());
    }
}
