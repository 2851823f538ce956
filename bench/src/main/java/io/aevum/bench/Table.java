package io.aevum.bench;

/** Prints a Markdown table, row by row as the figures come in. */
final class Table {
    private Table() {}

    static void header(String... titles) {
        row(titles);
        System.out.println("|" + "---|".repeat(titles.length));
    }

    static void row(String... cells) {
        System.out.println("| " + String.join(" | ", cells) + " |");
    }
}
