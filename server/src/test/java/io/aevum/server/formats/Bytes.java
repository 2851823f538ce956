package io.aevum.server.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;

/** Spells out files and payloads without any of the server's code. */
final class Bytes {
    private static final long REFLECTED_JONES_POLYNOMIAL = 0x95ac9329ac4bc9b5L;

    private Bytes() {}

    /** Words of hex digits, or of text after an apostrophe. Brackets put a length of up to 255 before what they hold. */
    static byte[] of(String notation) {
        int open = notation.lastIndexOf('[');
        if (open >= 0) {
            int close = notation.indexOf(']', open);
            byte[] inner = of(notation.substring(open + 1, close));
            String length = (inner.length < 64 ? " %02x" : " 40%02x").formatted(inner.length);
            return of(notation.substring(0, open) + length + HexFormat.of().formatHex(inner) + " "
                    + notation.substring(close + 1));
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (String word : notation.strip().split("\\s+", -1)) {
            bytes.writeBytes(
                    word.startsWith("'")
                            ? word.substring(1).getBytes(ISO_8859_1)
                            : HexFormat.of().parseHex(word));
        }
        return bytes.toByteArray();
    }

    static byte[] snapshot(int version, String body) {
        String whole = "'REDIS%04d %s ff".formatted(version, body);
        return version < 5 ? of(whole) : withChecksum(of(whole));
    }

    static byte[] payload(int version, String typeAndValue) {
        return withChecksum(of("%s %02x00".formatted(typeAndValue, version)));
    }

    private static byte[] withChecksum(byte[] bytes) {
        long sum = 0;
        for (byte next : bytes) {
            sum ^= next & 0xff;
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                sum = (sum >>> 1) ^ ((sum & 1) * REFLECTED_JONES_POLYNOMIAL);
            }
        }
        return of(HexFormat.of().formatHex(bytes) + HexFormat.of().toHexDigits(Long.reverseBytes(sum)));
    }
}
