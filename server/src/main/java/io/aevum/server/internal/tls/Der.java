package io.aevum.server.internal.tls;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.spec.InvalidKeySpecException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** One ASN.1 value in DER: just enough of it for the forms of private key that the JDK does not read. */
final class Der {
    static final int INTEGER = 0x02;
    static final int OCTET_STRING = 0x04;
    static final int NULL = 0x05;
    static final int OBJECT_ID = 0x06;
    static final int SEQUENCE = 0x30;
    static final int FIRST_OPTIONAL = 0xA0;

    private static final int LONG_FORM = 0x80;
    private static final int MAX_LENGTH_BYTES = 3;

    private final int tag;
    private final byte[] content;

    Der(int tag, byte[] content) {
        this.tag = tag;
        this.content = content;
    }

    static Der parse(byte[] encoded) throws InvalidKeySpecException {
        return new Der(SEQUENCE, encoded).child(0);
    }

    static Der objectId(String hex) {
        return new Der(OBJECT_ID, HexFormat.of().parseHex(hex));
    }

    static Der sequence(Der... values) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        for (Der value : values) {
            joined.writeBytes(value.encoded());
        }
        return new Der(SEQUENCE, joined.toByteArray());
    }

    int tag() {
        return tag;
    }

    byte[] content() {
        return content;
    }

    String hex() {
        return HexFormat.of().formatHex(content);
    }

    int intValue() {
        return new BigInteger(1, content).intValue();
    }

    Der child(int index) throws InvalidKeySpecException {
        List<Der> children = children();
        require(index < children.size());
        return children.get(index);
    }

    List<Der> children() throws InvalidKeySpecException {
        List<Der> children = new ArrayList<>();
        int at = 0;
        while (at < content.length) {
            require(content.length - at >= 2);
            int childTag = content[at++] & 0xFF;
            int length = content[at++] & 0xFF;
            if (length >= LONG_FORM) {
                int digits = length - LONG_FORM;
                require(digits <= MAX_LENGTH_BYTES && digits <= content.length - at);
                length = new BigInteger(1, content, at, digits).intValue();
                at += digits;
            }
            require(length <= content.length - at);
            children.add(new Der(childTag, Arrays.copyOfRange(content, at, at + length)));
            at += length;
        }
        return children;
    }

    byte[] encoded() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        int digits = 1;
        if (content.length >= LONG_FORM) {
            digits = Integer.BYTES - Integer.numberOfLeadingZeros(content.length) / Byte.SIZE;
            out.write(LONG_FORM + digits);
        }
        for (int digit = digits - 1; digit >= 0; digit--) {
            out.write(content.length >> (digit * Byte.SIZE));
        }
        out.writeBytes(content);
        return out.toByteArray();
    }

    private static void require(boolean wellFormed) throws InvalidKeySpecException {
        if (!wellFormed) {
            throw new InvalidKeySpecException("its private key is damaged");
        }
    }
}
