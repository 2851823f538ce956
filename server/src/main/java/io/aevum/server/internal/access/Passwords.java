package io.aevum.server.internal.access;

import io.aevum.server.internal.bytes.Slice;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** A user's passwords, as SHA-256 hashes in hexadecimal. */
final class Passwords {
    private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

    private final Set<String> hashes = new LinkedHashSet<>();
    private boolean anyWillDo;

    static String hash(Slice password) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(password.array(), password.offset(), password.length());
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has SHA-256", e);
        }
    }

    static String checkedHash(String hash) {
        if (!HASH.matcher(hash).matches()) {
            throw new RuleException("The password hash must be exactly 64 characters and contain only lowercase"
                    + " hexadecimal characters");
        }
        return hash;
    }

    void copyFrom(Passwords other) {
        reset(other.anyWillDo);
        hashes.addAll(other.hashes);
    }

    void reset(boolean nopass) {
        anyWillDo = nopass;
        hashes.clear();
    }

    void add(String hash) {
        anyWillDo = false;
        hashes.add(hash);
    }

    void remove(String hash) {
        if (!hashes.remove(hash)) {
            throw new RuleException("The password you are trying to remove from the user does not exist");
        }
    }

    boolean anyWillDo() {
        return anyWillDo;
    }

    List<String> hashes() {
        return List.copyOf(hashes);
    }

    /** Takes the same time wherever the hashes differ, and whichever of them matches. */
    boolean accept(String hash) {
        byte[] offered = hash.getBytes(StandardCharsets.US_ASCII);
        boolean accepted = anyWillDo;
        for (String known : hashes) {
            accepted |= MessageDigest.isEqual(offered, known.getBytes(StandardCharsets.US_ASCII));
        }
        return accepted;
    }
}
