package io.aevum.bench.harness;

/** Prints a Markdown table, row by row as the figures come in. */
public final class Table {
    private Table() {}

    public static void header(String... titles) {
        row(titles);
        System.out.println("|" + "---|".repeat(titles.length));
    }

    public static void row(String... cells) {
        System.out.println("| " + String.join(" | ", cells) + " |");
    }
}
