package io.aevum.server.internal.commands;

/** The hints that COMMAND gives to cluster clients and proxies: where to send a command, and how to merge replies. */
final class Tips {
    static final String VARIES = "nondeterministic_output";
    static final String UNORDERED = "nondeterministic_output_order";
    static final String TO_ALL_NODES = "request_policy:all_nodes";
    static final String TO_ALL_SHARDS = "request_policy:all_shards";
    static final String TO_EACH_KEYS_SHARD = "request_policy:multi_shard";
    static final String SPECIAL_REQUEST = "request_policy:special";
    static final String ALL_SUCCEED = "response_policy:all_succeeded";
    static final String ONE_SUCCEEDS = "response_policy:one_succeeded";
    static final String LOGICAL_AND = "response_policy:agg_logical_and";
    static final String SUM = "response_policy:agg_sum";
    static final String MINIMUM = "response_policy:agg_min";
    static final String SPECIAL_RESPONSE = "response_policy:special";

    private Tips() {}
}
