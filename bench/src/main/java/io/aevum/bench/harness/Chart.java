package io.aevum.bench.harness;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * An SVG chart of ratios: a row for each workload, a panel for each figure, and in each a dot at the median on a bar
 * over the range. The scale is logarithmic, so that half and double lie equally far from the line at 1. It has no
 * background, and its colours read on white and on black.
 */
public final class Chart {
    private static final String GREY = "#768390";
    private static final String AHEAD = "#2f81f7";
    private static final String BEHIND = "#d9661f";
    private static final int LETTER_WIDTH = 7;
    private static final int LABEL_GAP = 14;
    private static final int PLOT_WIDTH = 230;
    private static final int PANEL_WIDTH = PLOT_WIDTH + 70;
    private static final int TOP = 54;
    private static final int ROW_HEIGHT = 19;

    private record Row(String label, List<Optional<Samples>> ratios) {}

    /** The powers of two at the ends of a panel. */
    private record Scale(int lowest, int highest) {
        double x(double ratio) {
            return PLOT_WIDTH * (log2(ratio) - lowest) / (highest - lowest);
        }
    }

    private final String title;
    private final List<String> panels;
    private final List<Row> rows = new ArrayList<>();

    public Chart(String title, String... panels) {
        this.title = title;
        this.panels = List.of(panels);
    }

    /** Takes one ratio for each panel. */
    public void add(String label, Samples... ratios) {
        add(label, Stream.of(ratios).map(Optional::of).toList());
    }

    /** Takes a ratio for each panel in which the row has one. */
    public void add(String label, List<Optional<Samples>> ratios) {
        rows.add(new Row(label, ratios));
    }

    public String svg() {
        int longestLabel =
                rows.stream().mapToInt(row -> row.label().length()).max().orElse(0);
        int labelWidth = longestLabel * LETTER_WIDTH + LABEL_GAP;
        int width = labelWidth + panels.size() * PANEL_WIDTH;
        int height = middleOf(rows.size()) + ROW_HEIGHT;
        StringBuilder svg = new StringBuilder(line(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d' role='img'"
                        + " font-family='sans-serif' font-size='12' fill='%s'>",
                width, height, GREY));
        svg.append(line("<title>%s</title>", title));
        svg.append(text(width / 2.0, 14, "middle", title));
        for (int row = 0; row < rows.size(); row++) {
            svg.append(text(
                    labelWidth - LABEL_GAP, middleOf(row), "end", rows.get(row).label()));
        }
        for (int panel = 0; panel < panels.size(); panel++) {
            svg.append(line("<g transform='translate(%d 0)'>", labelWidth + panel * PANEL_WIDTH));
            drawPanel(svg, panel, scale(panel));
            svg.append(line("</g>"));
        }
        return svg.append(line("</svg>")).toString();
    }

    private void drawPanel(StringBuilder svg, int panel, Scale scale) {
        svg.append(text(PLOT_WIDTH / 2.0, TOP - 14, "middle", panels.get(panel)));
        for (int power = scale.lowest(); power <= scale.highest(); power++) {
            double tick = Math.pow(2, power);
            svg.append(line(
                    "<path d='M%.1f %dv%d' stroke='%s' stroke-opacity='%s'/>",
                    scale.x(tick), TOP, rows.size() * ROW_HEIGHT, GREY, power == 0 ? "1" : "0.25"));
            svg.append(text(
                    scale.x(tick),
                    middleOf(rows.size()),
                    "middle",
                    power < 0 ? "1/" + (1L << -power) : Long.toString(1L << power)));
        }
        for (int row = 0; row < rows.size(); row++) {
            Samples ratio = rows.get(row).ratios().get(panel).orElse(null);
            if (ratio == null) {
                continue;
            }
            String colour = ratio.median() < 1 ? BEHIND : AHEAD;
            svg.append(line(
                    "<path d='M%.1f %dH%.1f' stroke='%s' stroke-width='4' stroke-opacity='0.5'/>",
                    scale.x(ratio.least()), middleOf(row), scale.x(ratio.most()), colour));
            svg.append(line(
                    "<circle cx='%.1f' cy='%d' r='4' fill='%s'/>", scale.x(ratio.median()), middleOf(row), colour));
            svg.append(text(PLOT_WIDTH + 38, middleOf(row), "end", ratio.median("%.2f")));
        }
    }

    /** From a half to double, or wider if a range needs it. */
    private Scale scale(int panel) {
        DoubleStream ends = rows.stream()
                .flatMap(row -> row.ratios().get(panel).stream())
                .flatMapToDouble(ratio -> DoubleStream.of(ratio.least(), ratio.most()));
        DoubleSummaryStatistics powers = DoubleStream.concat(ends, DoubleStream.of(0.5, 2))
                .map(Chart::log2)
                .filter(Double::isFinite)
                .summaryStatistics();
        return new Scale((int) Math.floor(powers.getMin()), (int) Math.ceil(powers.getMax()));
    }

    private static double log2(double ratio) {
        return Math.log(ratio) / Math.log(2);
    }

    private static int middleOf(int row) {
        return TOP + row * ROW_HEIGHT + ROW_HEIGHT / 2;
    }

    private static String text(double x, int middle, String anchor, String words) {
        return line("<text x='%.1f' y='%d' text-anchor='%s'>%s</text>", x, middle + 4, anchor, words);
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
    private static String line(String format, Object... values) {
        return String.format(Locale.ROOT, format, values) + "\n";
    }
}
