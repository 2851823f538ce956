package io.aevum.bench.harness;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;

/**
 * An SVG chart of ratios: a row for each workload, a panel for each figure, and in each a dot at the median on a bar
 * over the range. The scale is logarithmic, so that half and double lie equally far from the line at 1. It has no
 * background, and its colours read on white and on black.
 */
public final class Chart {
    private static final String GREY = "#768390";
    private static final String AHEAD = "#2f81f7";
    private static final String BEHIND = "#d9661f";
    private static final int LABEL_WIDTH = 210;
    private static final int PLOT_WIDTH = 230;
    private static final int PANEL_WIDTH = PLOT_WIDTH + 70;
    private static final int TOP = 54;
    private static final int ROW_HEIGHT = 19;

    private record Row(String label, List<Samples> ratios) {}

    /** The powers of two at the ends of every panel. */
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
        rows.add(new Row(label, List.of(ratios)));
    }

    public String svg() {
        int width = LABEL_WIDTH + panels.size() * PANEL_WIDTH;
        int height = middleOf(rows.size()) + ROW_HEIGHT;
        StringBuilder svg = new StringBuilder(line(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d' role='img'"
                        + " font-family='sans-serif' font-size='12' fill='%s'>",
                width, height, GREY));
        svg.append(line("<title>%s</title>", title));
        svg.append(text(width / 2.0, 14, "middle", title));
        for (int row = 0; row < rows.size(); row++) {
            svg.append(
                    text(LABEL_WIDTH - 14, middleOf(row), "end", rows.get(row).label()));
        }
        for (int panel = 0; panel < panels.size(); panel++) {
            svg.append(line("<g transform='translate(%d 0)'>", LABEL_WIDTH + panel * PANEL_WIDTH));
            drawPanel(svg, panel, scale());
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
            svg.append(text(scale.x(tick), middleOf(rows.size()), "middle", Double.toString(tick)));
        }
        for (int row = 0; row < rows.size(); row++) {
            Samples ratio = rows.get(row).ratios().get(panel);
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
    private Scale scale() {
        DoubleSummaryStatistics powers = rows.stream()
                .flatMap(row -> row.ratios().stream())
                .flatMapToDouble(ratio -> DoubleStream.of(ratio.least(), ratio.most(), 0.5, 2))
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
