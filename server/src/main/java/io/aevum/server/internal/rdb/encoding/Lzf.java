package io.aevum.server.internal.rdb.encoding;

import com.ning.compress.BufferRecycler;
import com.ning.compress.lzf.ChunkEncoder;
import com.ning.compress.lzf.LZFChunk;
import com.ning.compress.lzf.LZFException;
import com.ning.compress.lzf.impl.VanillaChunkDecoder;
import com.ning.compress.lzf.impl.VanillaChunkEncoder;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.config.Settings;
import org.jspecify.annotations.Nullable;

/** Raw LZF, without the library's framing. Its "vanilla" classes check their bounds, and need no sun.misc.Unsafe. */
public final class Lzf {
    /** Redis leaves shorter strings alone too. */
    private static final int MIN_LENGTH = 21;
    /** A longer string would hold up the loop. */
    public static final int MAX_LENGTH = LZFChunk.MAX_CHUNK_LEN;
    /** Three bytes of LZF stand for at most 264. */
    private static final int BEST_RATIO = 88;

    private static final double WORST_USEFUL_RATIO = 0.9;

    private @Nullable ChunkEncoder encoder;
    private byte[] framed = {};
    private int encoderLength;

    /** A view that is good until the next call, or null if it does not pay. */
    public @Nullable Slice compress(Slice plain) {
        if (plain.length() < MIN_LENGTH || plain.length() > MAX_LENGTH) {
            return null;
        }
        if (encoder == null || plain.length() > encoderLength) {
            encoderLength = Math.min(plain.length() * 4, MAX_LENGTH);
            encoder = new VanillaChunkEncoder(encoderLength, new BufferRecycler());
            framed = new byte[encoderLength * 2];
        }
        int end = encoder.appendEncodedIfCompresses(
                plain.array(), WORST_USEFUL_RATIO, plain.offset(), plain.length(), framed, 0);
        return end < 0 ? null : Slice.of(framed, LZFChunk.HEADER_LEN_COMPRESSED, end - LZFChunk.HEADER_LEN_COMPRESSED);
    }

    public static byte[] expand(byte[] compressed, long length) throws CorruptDataException {
        if (length <= 0 || length > Math.min((long) compressed.length * BEST_RATIO, Settings.MAX_ARRAY_LENGTH)) {
            throw CorruptDataException.damaged("a compressed string has an impossible length");
        }
        byte[] plain = new byte[(int) length];
        try {
            new VanillaChunkDecoder().decodeChunk(compressed, 0, plain, 0, plain.length);
        } catch (LZFException | IndexOutOfBoundsException e) {
            throw CorruptDataException.damaged("a compressed string does not expand");
        }
        return plain;
    }
}
