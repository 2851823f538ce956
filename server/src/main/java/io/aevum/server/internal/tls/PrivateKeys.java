package io.aevum.server.internal.tls;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.List;
import java.util.Map;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** Reads a private key in the forms that OpenSSL writes, by turning each into the plain PKCS#8 that the JDK reads. */
final class PrivateKeys {
    // Object identifiers, as the hex of their DER contents (RFC 8017, 5480, 8410 and 8018).
    private static final String RSA = "2a864886f70d010101";
    private static final String EC = "2a8648ce3d0201";
    private static final String ED25519 = "2b6570";
    private static final String PBES2 = "2a864886f70d01050d";
    private static final String PBKDF2 = "2a864886f70d01050c";
    private static final String HMAC_SHA1 = "2a864886f70d0207";

    private static final Map<String, String> KEY_TYPES = Map.of(RSA, "RSA", EC, "EC", ED25519, "EdDSA");
    private static final Map<String, String> DERIVATIONS = Map.ofEntries(
            Map.entry(HMAC_SHA1, "PBKDF2WithHmacSHA1"),
            Map.entry("2a864886f70d0209", "PBKDF2WithHmacSHA256"),
            Map.entry("2a864886f70d020a", "PBKDF2WithHmacSHA384"),
            Map.entry("2a864886f70d020b", "PBKDF2WithHmacSHA512"));
    private static final Map<String, BlockCipher> CIPHERS = Map.of(
            "608648016503040102", new BlockCipher("AES", 128),
            "608648016503040116", new BlockCipher("AES", 192),
            "60864801650304012a", new BlockCipher("AES", 256),
            "2a864886f70d0307", new BlockCipher("DESede", 192));

    private static final String UNKNOWN_ENCRYPTION =
            "its encryption is not supported; convert it with: openssl pkcs8 -topk8 -v2 aes-256-cbc";

    private record BlockCipher(String name, int keyBits) {}

    private PrivateKeys() {}

    static PrivateKey read(PemFile file, String password) throws IOException {
        PemFile.Block block = file.privateKey();
        if (block.body().contains("Proc-Type:")) {
            throw file.problem(UNKNOWN_ENCRYPTION);
        }
        try {
            Der key = Der.parse(file.decode(block));
            return fromPkcs8(
                    switch (block.label()) {
                        case "PRIVATE KEY" -> key;
                        case "ENCRYPTED PRIVATE KEY" -> decrypt(key, password);
                        case "RSA PRIVATE KEY" -> toPkcs8(RSA, new Der(Der.NULL, new byte[0]), key);
                        case "EC PRIVATE KEY" -> toPkcs8(EC, curveOf(key), key);
                        default -> throw new InvalidKeySpecException(block.label() + " is not supported");
                    });
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw file.problem(String.valueOf(e.getMessage()));
        }
    }

    private static PrivateKey fromPkcs8(Der key) throws GeneralSecurityException {
        String type = KEY_TYPES.get(key.child(1).child(0).hex());
        if (type == null) {
            throw new InvalidKeySpecException("its key is not RSA, EC or Ed25519");
        }
        return KeyFactory.getInstance(type).generatePrivate(new PKCS8EncodedKeySpec(key.encoded()));
    }

    private static Der toPkcs8(String type, Der parameters, Der key) {
        Der version = new Der(Der.INTEGER, new byte[1]);
        Der algorithm = Der.sequence(Der.objectId(type), parameters);
        return Der.sequence(version, algorithm, new Der(Der.OCTET_STRING, key.encoded()));
    }

    private static Der curveOf(Der key) throws InvalidKeySpecException {
        for (Der field : key.children()) {
            if (field.tag() == Der.FIRST_OPTIONAL && field.child(0).tag() == Der.OBJECT_ID) {
                return field.child(0);
            }
        }
        throw new InvalidKeySpecException("its EC key does not name its curve");
    }

    /** The JDK's own PBES2 lacks triple DES, which {@code openssl req} writes, and passwords beyond ASCII. */
    private static Der decrypt(Der encrypted, String password) throws GeneralSecurityException {
        if (password.isEmpty()) {
            throw new InvalidKeySpecException("its key is encrypted, and tls-key-file-pass is not set");
        }
        Der scheme = encrypted.child(0);
        if (!scheme.child(0).hex().equals(PBES2)) {
            throw new InvalidKeySpecException(UNKNOWN_ENCRYPTION);
        }
        Cipher cipher = cipherFor(scheme.child(1).child(0), scheme.child(1).child(1), password);
        byte[] ciphertext = encrypted.child(1).content();
        try {
            return Der.parse(cipher.doFinal(ciphertext));
        } catch (BadPaddingException | InvalidKeySpecException e) {
            throw new InvalidKeySpecException("tls-key-file-pass does not decrypt its key", e);
        }
    }

    private static Cipher cipherFor(Der derivation, Der encryption, String password) throws GeneralSecurityException {
        Der parameters = derivation.child(1);
        List<Der> fields = parameters.children();
        Der last = parameters.child(Math.max(0, fields.size() - 1));
        String function =
                DERIVATIONS.get(last.tag() == Der.SEQUENCE ? last.child(0).hex() : HMAC_SHA1);
        BlockCipher kind = CIPHERS.get(encryption.child(0).hex());
        if (!derivation.child(0).hex().equals(PBKDF2) || function == null || kind == null) {
            throw new InvalidKeySpecException(UNKNOWN_ENCRYPTION);
        }
        byte[] salt = parameters.child(0).content();
        int rounds = parameters.child(1).intValue();
        byte[] secret = SecretKeyFactory.getInstance(function)
                .generateSecret(new PBEKeySpec(password.toCharArray(), salt, rounds, kind.keyBits()))
                .getEncoded();
        Cipher cipher = Cipher.getInstance(kind.name() + "/CBC/PKCS5Padding");
        IvParameterSpec vector = new IvParameterSpec(encryption.child(1).content());
        cipher.init(Cipher.DECRYPT_MODE, new SecretKeySpec(secret, kind.name()), vector);
        return cipher;
    }
}
