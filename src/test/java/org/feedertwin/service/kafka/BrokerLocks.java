package org.feedertwin.service.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.testing.Eventually.eventually;

import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ScramCredentialInfo;
import org.apache.kafka.clients.admin.ScramMechanism;
import org.apache.kafka.clients.admin.UserScramCredentialUpsertion;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.feedertwin.testing.Ports;

/**
 * A {@link TestBroker}'s two TLS listeners, one asking for a SCRAM password and one for a client's certificate, and the
 * rights of those who pass. One self-signed certificate serves the broker and its client.
 */
public final class BrokerLocks {
    static final String PROTOCOLS = "PASSWORD:SASL_SSL,CERTIFICATE:SSL";
    static final String CERTIFIED_USER = "CN=test";

    private static final String STORE_PASSWORD = "for-this-test";

    private final String passwordAddress = "127.0.0.1:" + Ports.free();
    private final String certificateAddress = "127.0.0.1:" + Ports.free();
    private final String plainAddress;
    private final Path keyStore;
    private final String certificate;

    BrokerLocks(Path folder, String plainAddress) throws Exception {
        this.plainAddress = plainAddress;
        keyStore = folder.resolve("broker.p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        String options = "-J-XX:TieredStopAtLevel=1 -genkeypair -keyalg EC -alias test -ext san=ip:127.0.0.1 -dname "
                + CERTIFIED_USER + " -storepass " + STORE_PASSWORD + " -keystore " + keyStore.getFileName();
        List<String> command =
                Stream.concat(Stream.of(keytool), Stream.of(options.split(" "))).toList();
        assertThat(new ProcessBuilder(command)
                        .directory(folder.toFile())
                        .start()
                        .waitFor())
                .isZero();
        byte[] encoded = KeyStore.getInstance(keyStore.toFile(), STORE_PASSWORD.toCharArray())
                .getCertificate("test")
                .getEncoded();
        certificate = "-----BEGIN CERTIFICATE----- " + Base64.getEncoder().encodeToString(encoded)
                + " -----END CERTIFICATE-----";
    }

    String listeners() {
        return "PASSWORD://" + passwordAddress + ",CERTIFICATE://" + certificateAddress;
    }

    Map<String, String> brokerSettings() {
        return Map.of(
                "sasl.enabled.mechanisms", "SCRAM-SHA-512",
                "listener.name.password.scram-sha-512.sasl.jaas.config", module(""),
                "listener.name.certificate.ssl.client.auth", "required",
                "ssl.keystore.type", "PKCS12",
                "ssl.keystore.location", keyStore.toString(),
                "ssl.keystore.password", STORE_PASSWORD,
                "ssl.truststore.type", "PEM",
                "ssl.truststore.certificates", certificate,
                "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "super.users", "User:ANONYMOUS");
    }

    private static String module(String options) {
        return "org.apache.kafka.common.security.scram.ScramLoginModule required " + options + ";";
    }

    public String passwordAddress() {
        return passwordAddress;
    }

    String certificateAddress() {
        return certificateAddress;
    }

    /** A client's settings for {@link #passwordAddress}. */
    public Map<String, String> withPassword(String user, String password) {
        return Map.of(
                "security.protocol", "SASL_SSL",
                "ssl.truststore.type", "PEM",
                "ssl.truststore.certificates", certificate,
                "sasl.mechanism", "SCRAM-SHA-512",
                "sasl.jaas.config", module("username=\"" + user + "\" password=\"" + password + "\""));
    }

    /** A client's settings for {@link #certificateAddress}. */
    Map<String, String> withCertificate() {
        return Map.of(
                "security.protocol",
                "SSL",
                "ssl.truststore.type",
                "PEM",
                "ssl.truststore.certificates",
                certificate,
                "ssl.keystore.type",
                "PKCS12",
                "ssl.keystore.location",
                keyStore.toString(),
                "ssl.keystore.password",
                STORE_PASSWORD);
    }

    /** Makes an account named after a namespace, with the rights that the manual asks for an instance. */
    public void admit(String namespace, String password) throws Exception {
        try (Admin admin = admin()) {
            var scram = new ScramCredentialInfo(ScramMechanism.SCRAM_SHA_512, 4096);
            admin.alterUserScramCredentials(List.of(new UserScramCredentialUpsertion(namespace, scram, password)))
                    .all()
                    .get();
        }
        for (ResourceType type : List.of(ResourceType.TOPIC, ResourceType.GROUP, ResourceType.TRANSACTIONAL_ID)) {
            allow(namespace, AclOperation.ALL, new ResourcePattern(type, namespace, PatternType.PREFIXED));
        }
    }

    void allow(String user, AclOperation operation, ResourceType type, String name) throws Exception {
        allow(user, operation, new ResourcePattern(type, name, PatternType.LITERAL));
    }

    private void allow(String user, AclOperation operation, ResourcePattern resource) throws Exception {
        var right = new AclBinding(
                resource, new AccessControlEntry("User:" + user, "*", operation, AclPermissionType.ALLOW));
        try (Admin admin = admin()) {
            admin.createAcls(List.of(right)).all().get();
            eventually()
                    .until(() ->
                            !admin.describeAcls(right.toFilter()).values().get().isEmpty());
        }
    }

    private Admin admin() {
        return Admin.create(Map.of("bootstrap.servers", plainAddress));
    }
}
