package io.aevum.server.internal.config;

/** An amount of memory, given in bytes or as a percentage of some whole. */
public record MemoryShare(long amount, boolean isPercentage) {
    static MemoryShare parse(String text) {
        if (!text.matches("\\d{1,18}%")) {
            try {
                return new MemoryShare(
                        SettingFormat.memory(0, Long.MAX_VALUE).parser().apply(text), false);
            } catch (ConfigException e) {
                throw new ConfigException("argument must be a memory or percent value");
            }
        }
        long percent = Long.parseLong(text.substring(0, text.length() - 1));
        if (percent > 100) {
            throw new ConfigException("percentage argument must be less or equal to 100");
        }
        return new MemoryShare(percent, percent > 0);
    }

    public long bytes(long whole) {
        return isPercentage ? whole / 100 * amount : amount;
    }

    @Override
    public String toString() {
        return amount + (isPercentage ? "%" : "");
    }
}
