package io.aevum.server.internal.config.files;

import io.aevum.server.internal.bytes.Glob;
import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.bytes.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The argument of {@code include}: a path that may have a shell's wildcards in any of its parts. */
final class FilePattern {
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[]");

    private FilePattern() {}

    /** The files that match, sorted. A path without wildcards is returned whether or not it exists. */
    static List<Path> expand(Path folder, String pattern) throws IOException {
        if (!WILDCARD.matcher(pattern).find()) {
            return List.of(folder.resolve(pattern));
        }
        List<Path> found = List.of(folder);
        // Each part keeps its slash, so that an absolute pattern starts with its root.
        for (String part : pattern.replace(File.separatorChar, '/').split("(?<=/)", -1)) {
            List<Path> next = new ArrayList<>();
            for (Path parent : found) {
                if (!WILDCARD.matcher(part).find()) {
                    next.add(parent.resolve(part));
                } else if (!Files.notExists(parent) && !Files.isRegularFile(parent)) {
                    addMatches(parent, part.replace("/", ""), next);
                }
            }
            found = next;
        }
        return found.stream()
                .filter(file -> !Files.notExists(file) && Files.isDirectory(file.resolveSibling(".")))
                .sorted()
                .toList();
    }

    private static void addMatches(Path parent, String part, List<Path> matches) throws IOException {
        Slice glob = Slice.of(Text.encode(part.replace("[!", "[^")));
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(parent)) {
            for (Path entry : entries) {
                String name = entry.getFileName().toString();
                if ((part.startsWith(".") || !name.startsWith("."))
                        && Glob.matches(glob, Slice.of(Text.encode(name)))) {
                    matches.add(entry);
                }
            }
        } catch (DirectoryIteratorException e) {
            throw new IOException(e.getMessage(), e);
        }
    }
}
