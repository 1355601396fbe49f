package org.feedertwin.service.mqtt;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.TextFile;
import org.feedertwin.service.Secret;
import org.jspecify.annotations.Nullable;

/** The embedded broker's users and their passwords. */
public final class Accounts {
    public static final Accounts NONE = new Accounts(Map.of());

    /** As {@code mosquitto_passwd} 2 writes it: iterations, salt and PBKDF2-HMAC-SHA512. */
    private static final Pattern HASH =
            Pattern.compile("\\$7\\$([1-9]\\d{0,6})\\$([A-Za-z0-9+/]{4,}={0,2})\\$([A-Za-z0-9+/]{86}==)");

    private final Map<String, Predicate<byte[]>> checks;

    private Accounts(Map<String, Predicate<byte[]>> checks) {
        this.checks = checks;
    }

    /** Reads lines of {@code user:password}, the password being plain or hashed by {@code mosquitto_passwd}. */
    public static Accounts read(Path file) {
        Map<String, Predicate<byte[]>> checks = new HashMap<>();
        List<String> lines = TextFile.read(file).lines().map(String::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
                continue;
            }
            String[] parts = lines.get(i).split(":", 2);
            if (parts.length < 2 || parts[0].isEmpty() || parts[1].isEmpty()) {
                throw new InputException(file, i + 1, "expected user:password");
            }
            try {
                if (checks.put(parts[0], check(parts[1])) != null) {
                    throw new InputException(file, i + 1, "the user " + Names.quote(parts[0]) + " is listed twice");
                }
            } catch (IllegalArgumentException e) {
                throw new InputException(file, i + 1, "of hashes, only mosquitto_passwd's sha512-pbkdf2 is understood");
            }
        }
        if (checks.isEmpty()) {
            throw new InputException(file, "lists no user");
        }
        return new Accounts(checks);
    }

    public Accounts with(String user, Secret password) {
        Map<String, Predicate<byte[]>> more = new HashMap<>(checks);
        more.put(user, password::matches);
        return new Accounts(more);
    }

    boolean isEmpty() {
        return checks.isEmpty();
    }

    boolean admits(@Nullable String user, byte @Nullable [] password) {
        Predicate<byte[]> check = user == null ? null : checks.get(user);
        return check != null && password != null && check.test(password);
    }

    private static Predicate<byte[]> check(String stored) {
        Matcher hash = HASH.matcher(stored);
        if (!hash.matches()) {
            if (stored.matches("\\$\\w+\\$.*\\$.*")) {
                throw new IllegalArgumentException("an unknown hash");
            }
            return new Secret(stored)::matches;
        }
        int iterations = Integer.parseInt(hash.group(1));
        byte[] salt = Base64.getDecoder().decode(hash.group(2));
        byte[] expected = Base64.getDecoder().decode(hash.group(3));
        return password -> {
            var recipe = new PBEKeySpec(
                    new String(password, StandardCharsets.UTF_8).toCharArray(), salt, iterations, 8 * expected.length);
            try {
                return MessageDigest.isEqual(
                        SecretKeyFactory.getInstance("PBKDF2WithHmacSHA512")
                                .generateSecret(recipe)
                                .getEncoded(),
                        expected);
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException("this JVM lacks PBKDF2", e);
            }
        };
    }
}
