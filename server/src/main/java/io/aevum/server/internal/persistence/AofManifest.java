package io.aevum.server.internal.persistence;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import io.aevum.server.internal.bytes.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Redis 7's list of the files that make up the append-only file: at most one base, and then the logs of what came after
 * it. A line reads {@code file appendonly.aof.1.base.rdb seq 1 type b}.
 */
record AofManifest(List<Part> parts) {
    static final AofManifest EMPTY = new AofManifest(List.of());

    static final String BASE = "b";
    static final String INCREMENT = "i";
    /** A file that Redis has replaced, and not yet deleted. */
    static final String HISTORY = "h";

    private static final long MAX_BYTES = 16 * 1024 * 1024;

    record Part(String name, long sequence, String type) {
        Path in(Path folder) {
            return folder.resolve(Text.decode(name));
        }
    }

    static AofManifest read(Path file) throws IOException {
        if (Files.size(file) > MAX_BYTES) {
            throw new IOException(file + " is too large to be a manifest");
        }
        String text = Slice.of(Files.readAllBytes(file)).toString();
        List<String> lines = Text.withoutByteOrderMark(text).lines().toList();
        Map<String, Part> byName = new LinkedHashMap<>();
        Map<String, Part> lastOfType = new HashMap<>();
        for (int i = 0; i < lines.size(); i++) {
            try {
                if (!lines.get(i).isBlank() && !lines.get(i).strip().startsWith("#")) {
                    Part part = parse(lines.get(i));
                    checkPlace(part, byName.put(part.name, part), lastOfType.put(part.type, part));
                }
            } catch (IllegalArgumentException e) {
                throw new IOException(file + ", line " + (i + 1) + ": " + e.getMessage(), e);
            }
        }
        AofManifest manifest = new AofManifest(List.copyOf(byName.values()));
        if (manifest.inLoadingOrder().isEmpty()) {
            throw new IOException(file + " lists no file");
        }
        return manifest;
    }

    List<Part> ofType(String type) {
        return parts.stream().filter(part -> part.type.equals(type)).toList();
    }

    List<Part> inLoadingOrder() {
        List<Part> ordered = new ArrayList<>(ofType(BASE));
        ordered.addAll(ofType(INCREMENT));
        return ordered;
    }

    AofManifest with(Part added) {
        List<Part> longer = new ArrayList<>(parts);
        longer.add(added);
        return new AofManifest(List.copyOf(longer));
    }

    @Override
    public String toString() {
        return parts.stream()
                .map(part -> "file " + (part.name.matches("[!-~&&[^\"'\\\\]]+") ? part.name : Words.quote(part.name))
                        + " seq " + part.sequence + " type " + part.type + "\n")
                .collect(Collectors.joining());
    }

    private static Part parse(String line) {
        List<String> words = Words.split(line);
        Map<String, String> fields = new HashMap<>();
        for (int i = 0; words != null && words.size() % 2 == 0 && i < words.size(); i += 2) {
            fields.put(words.get(i).toLowerCase(Locale.ROOT), words.get(i + 1));
        }
        String name = fields.getOrDefault("file", "");
        String sequence = fields.getOrDefault("seq", "");
        String type = fields.getOrDefault("type", "").toLowerCase(Locale.ROOT);
        if (name.isEmpty()
                || !sequence.matches("\\d{1,18}")
                || !List.of(BASE, INCREMENT, HISTORY).contains(type)) {
            throw new IllegalArgumentException("expected: file <name> seq <number> type <b, i or h>");
        }
        if (name.matches("(?s).*[/\\\\\\x00].*|\\.\\.?")) {
            throw new IllegalArgumentException("the name of a file cannot be a path");
        }
        return new Part(name, Long.parseLong(sequence), type);
    }

    private static void checkPlace(Part part, @Nullable Part sameName, @Nullable Part sameType) {
        if (sameName != null) {
            throw new IllegalArgumentException("the file is listed twice");
        }
        if (sameType != null && part.type.equals(BASE)) {
            throw new IllegalArgumentException("there can be only one base");
        }
        if (sameType != null && part.type.equals(INCREMENT) && part.sequence <= sameType.sequence) {
            throw new IllegalArgumentException("the files are out of order");
        }
    }
}
