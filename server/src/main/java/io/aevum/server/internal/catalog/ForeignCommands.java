package io.aevum.server.internal.catalog;

import java.util.regex.Pattern;

/**
 * The names of the commands and categories that Redis, Valkey or a module has, and Aevum may lack. A config or an ACL rule
 * may name them, to no effect. Any other unknown name stays an error, since a misspelt {@code -flushall} protects nothing.
 */
public final class ForeignCommands {
    private static final Pattern COMMAND = Pattern.compile(
            String.join(
                    "|",
                    "ar(count|del|delrange|get|getrange|grep|info|insert|lastitems|len|mget|mset|next|op|ring|scan|seek|set)",
                    "v(add|card|dim|emb|getattr|info|ismember|links|randmember|range|rem|setattr|sim)",
                    "trimslots|clusterscan",
                    "cluster\\|(migration|syncslots|flushslot|migrateslots|getslotmigrations|cancelslotmigrations)",
                    "commandlog(\\|(get|help|len|reset))?",
                    "client\\|import-source",
                    // By convention a module's commands have a dot, as in JSON.SET.
                    "[\\w-]+\\.[\\w.|-]+"),
            Pattern.CASE_INSENSITIVE);

    private static final Pattern CATEGORY = Pattern.compile(
            "array|vectorset|search|json|timeseries|bloom|cuckoo|topk|cms|tdigest", Pattern.CASE_INSENSITIVE);

    private ForeignCommands() {}

    public static boolean isCommand(String name) {
        return COMMAND.matcher(name).matches();
    }

    public static boolean isCategory(String name) {
        return CATEGORY.matcher(name).matches();
    }
}
