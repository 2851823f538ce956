package io.aevum.server.internal.tls;

import io.aevum.server.internal.bytes.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The blocks of a PEM file. Text around them is skipped. Every failure is one line with setting, file and cause. */
final class PemFile {
    private static final int MAX_MEGABYTES = 16;
    private static final int MAX_SIZE = MAX_MEGABYTES * 1024 * 1024;
    private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,64})-----");

    private final String setting;
    private final Path path;
    private final List<Block> blocks = new ArrayList<>();

    record Block(String label, String body) {}

    PemFile(String setting, Path path) throws IOException {
        this.setting = setting;
        this.path = path;
        String text = readText();
        Matcher begin = BEGIN.matcher(text);
        int at = 0;
        while (begin.find(at)) {
            at = text.indexOf("-----END " + begin.group(1) + "-----", begin.end());
            if (at < 0) {
                throw problem("its " + begin.group(1) + " has no END line");
            }
            blocks.add(new Block(begin.group(1), text.substring(begin.end(), at)));
        }
    }

    String setting() {
        return setting;
    }

    static IOException problem(String setting, Path path, String cause) {
        return new IOException(Text.oneLine("cannot use " + setting + " " + path + ": " + cause));
    }

    IOException problem(String cause) {
        return problem(setting, path, cause);
    }

    /** The JDK's message for the common failures is the bare path. */
    static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "No such file or directory";
        }
        if (failure instanceof NotDirectoryException) {
            return "Not a directory";
        }
        return failure instanceof AccessDeniedException ? "Permission denied" : String.valueOf(failure.getMessage());
    }

    /** The certificates in the file's order. There is at least one. */
    List<X509Certificate> certificates() throws IOException {
        List<X509Certificate> certificates = new ArrayList<>();
        try {
            CertificateFactory factory = CertificateFactory.getInstance("X.509");
            for (Block block : blocks) {
                if (block.label().equals("CERTIFICATE")) {
                    InputStream encoded = new ByteArrayInputStream(decode(block));
                    certificates.add((X509Certificate) factory.generateCertificate(encoded));
                }
            }
        } catch (CertificateException e) {
            throw problem("certificate " + (certificates.size() + 1) + " is damaged: " + e.getMessage());
        }
        if (certificates.isEmpty()) {
            throw problem("it holds no PEM certificate");
        }
        return certificates;
    }

    Block privateKey() throws IOException {
        return blocks.stream()
                .filter(block -> block.label().endsWith("PRIVATE KEY"))
                .findFirst()
                .orElseThrow(() -> problem("it holds no PEM private key"));
    }

    byte[] decode(Block block) throws IOException {
        try {
            return Base64.getDecoder().decode(block.body().replaceAll("\\s", ""));
        } catch (IllegalArgumentException e) {
            throw problem("its " + block.label() + " is not valid Base64");
        }
    }

    private String readText() throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(MAX_SIZE + 1);
        } catch (IOException e) {
            throw problem(reason(e));
        }
        if (bytes.length > MAX_SIZE) {
            throw problem("it is larger than " + MAX_MEGABYTES + " MB");
        }
        String text = new String(bytes, StandardCharsets.ISO_8859_1);
        boolean isUtf16 = text.startsWith("\u00FF\u00FE") || text.startsWith("\u00FE\u00FF");
        return isUtf16 ? new String(bytes, StandardCharsets.UTF_16) : text;
    }
}
