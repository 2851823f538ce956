package io.aevum.server.internal.monitoring;

import io.aevum.server.internal.catalog.LatencyHistogram;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.config.ConfigException;
import io.aevum.server.internal.config.Settings;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The percentiles that INFO gives of each command's calls: {@code latency-tracking-info-percentiles}. */
public final class Percentiles {
    private final Config config;
    private List<BigDecimal> percents = List.of();

    public Percentiles(Config config) {
        this.config = config;
        readSetting();
        config.onChange(List.of(Settings.LATENCY_TRACKING_INFO_PERCENTILES), this::readSetting);
    }

    /** Like {@code p50=1.023,p99=8.191} in microseconds; empty if no percentile is wanted. */
    public String describe(LatencyHistogram histogram) {
        List<String> figures = new ArrayList<>();
        for (BigDecimal percent : percents) {
            double micros = histogram.percentile(percent.doubleValue()) / 1e3;
            figures.add(String.format(Locale.ROOT, "p%s=%.3f", percent.toPlainString(), micros));
        }
        return String.join(",", figures);
    }

    private void readSetting() {
        percents = Arrays.stream(
                        config.text(Settings.LATENCY_TRACKING_INFO_PERCENTILES).split(" ", -1))
                .filter(word -> !word.isEmpty())
                .map(Percentiles::parse)
                .toList();
    }

    private static BigDecimal parse(String word) {
        try {
            double percent = Double.parseDouble(word);
            if (percent < 0 || percent > 100) {
                throw new ConfigException(
                        "latency-tracking-info-percentiles parameters should sit between [0.0,100.0]");
            }
            return BigDecimal.valueOf(percent).stripTrailingZeros();
        } catch (NumberFormatException e) {
            throw new ConfigException("Invalid latency-tracking-info-percentiles parameters");
        }
    }
}
