package io.aevum.server.internal.config.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.aevum.server.internal.bytes.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A config file's lines, and the way that it was saved, so that it can be saved the same way again.
 *
 * @param lines one byte in each char, in UTF-8 if the file is in UTF-16; a byte-order mark is still in the first
 * @param charset UTF-16, or else ISO 8859-1, which passes every byte through
 */
record ConfigText(List<String> lines, Charset charset, String lineEnd) {
    static final int MAX_BYTES = 8 << 20;
    static final ConfigText EMPTY = new ConfigText(List.of(), ISO_8859_1, "\n");

    static ConfigText read(InputStream input) throws IOException {
        byte[] bytes = input.readNBytes(MAX_BYTES + 1);
        if (bytes.length > MAX_BYTES) {
            throw new IOException("it is larger than " + (MAX_BYTES >> 20) + " MB");
        }
        String text = new String(bytes, ISO_8859_1);
        Charset charset = text.startsWith("\377\376") ? UTF_16LE : text.startsWith("\376\377") ? UTF_16BE : ISO_8859_1;
        if (!charset.equals(ISO_8859_1)) {
            try {
                text = Text.encode(
                        charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
            } catch (CharacterCodingException e) {
                throw new IOException("it starts as UTF-16 but is damaged; save it as UTF-8", e);
            }
        }
        if (text.indexOf('\0') >= 0) {
            throw new IOException("it holds NUL bytes, like UTF-32 or unmarked UTF-16; save it as UTF-8");
        }
        return new ConfigText(text.lines().toList(), charset, text.contains("\r\n") ? "\r\n" : "\n");
    }

    /** The bytes of a file with other lines, saved like this one. */
    byte[] encode(List<String> newLines) {
        boolean isMarked = !lines.isEmpty() && lines.get(0).startsWith(Text.BYTE_ORDER_MARK);
        String body = newLines.stream().map(line -> line + lineEnd).collect(Collectors.joining());
        byte[] bytes = (isMarked && !body.startsWith(Text.BYTE_ORDER_MARK) ? Text.BYTE_ORDER_MARK + body : body)
                .getBytes(ISO_8859_1);
        return charset.equals(ISO_8859_1) ? bytes : new String(bytes, UTF_8).getBytes(charset);
    }
}
