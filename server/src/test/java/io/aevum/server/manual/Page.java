package io.aevum.server.manual;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One Markdown file of the manual. */
record Page(Path file, String text) {
    private static final Path ROOT = Path.of("..");
    private static final Pattern CODE_BLOCK = Pattern.compile("(?ms)^ *```(\\w*)\n(.*?)^ *```$");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)$");
    private static final Pattern LINK = Pattern.compile("]\\(([^)\\s]+)\\)");

    /** A fenced block. A line that ends in a backslash is joined with the next, as a shell would join it. */
    record CodeBlock(String language, List<String> lines) {}

    static List<Page> all() throws IOException {
        try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(Stream.of(ROOT.resolve("README.md"), ROOT.resolve("CONTRIBUTING.md")), docs.sorted())
                    .filter(file -> file.toString().endsWith(".md"))
                    .map(Page::read)
                    .toList();
        }
    }

    static Page read(Path file) {
        try {
            return new Page(file, Files.readString(file).replace("\r\n", "\n"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<CodeBlock> codeBlocks() {
        return CODE_BLOCK
                .matcher(text)
                .results()
                .map(block -> new CodeBlock(
                        block.group(1),
                        block.group(2).replace("\\\n", "").lines().toList()))
                .toList();
    }

    /** The targets of the links and images that stay inside the project. */
    List<String> localLinks() {
        return inProse(LINK).filter(target -> !target.contains("://")).toList();
    }

    /** The anchors that GitHub makes from the headings. */
    List<String> anchors() {
        return inProse(HEADING)
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private Stream<String> inProse(Pattern pattern) {
        String prose = CODE_BLOCK.matcher(text).replaceAll("");
        return pattern.matcher(prose).results().map(match -> match.group(1));
    }

    @Override
    public String toString() {
        return file.getFileName().toString();
    }
}
