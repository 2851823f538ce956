package io.aevum.server.internal.commands.support;

/** The hints that COMMAND gives to cluster clients and proxies: where to send a command, and how to merge replies. */
public final class CommandTips {
    public static final String VARIES = "nondeterministic_output";
    public static final String UNORDERED = "nondeterministic_output_order";
    public static final String TO_ALL_NODES = "request_policy:all_nodes";
    public static final String TO_ALL_SHARDS = "request_policy:all_shards";
    public static final String TO_EACH_KEYS_SHARD = "request_policy:multi_shard";
    public static final String SPECIAL_REQUEST = "request_policy:special";
    public static final String ALL_SUCCEED = "response_policy:all_succeeded";
    public static final String ONE_SUCCEEDS = "response_policy:one_succeeded";
    public static final String LOGICAL_AND = "response_policy:agg_logical_and";
    public static final String SUM = "response_policy:agg_sum";
    public static final String MINIMUM = "response_policy:agg_min";
    public static final String SPECIAL_RESPONSE = "response_policy:special";

    private CommandTips() {}
}
