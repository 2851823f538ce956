package io.aevum.server.internal.commands.admin;

import static io.aevum.server.internal.catalog.CommandFlag.ADMIN;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.NO_ASYNC_LOADING;

import io.aevum.server.internal.commands.support.CommandTips;
import io.aevum.server.internal.commands.support.Subcommands;
import io.aevum.server.internal.dispatch.CommandHandler;
import io.aevum.server.internal.dispatch.CommandRegistry;

/** MODULE, as a server without modules answers it. */
public final class ModuleCommands {
    private static final String NEEDS_MODULES = "Is refused, because there are no modules.";

    private ModuleCommands() {}

    public static void register(CommandRegistry registry) {
        CommandHandler refusal = (client, request) -> {
            throw DebugCommand.notAllowed("MODULE");
        };
        CommandRegistry.Family family = registry.family("server");
        family.add("module", -2, refusal).doc("4.0.0", "", "Works with modules, of which there are none.");
        Subcommands.addHelp(registry, family, "module", "5.0.0");
        family.add("module|list", 2, (client, request) -> client.reply().array(0))
                .flags(ADMIN, NOSCRIPT)
                .tips(CommandTips.UNORDERED)
                .doc("4.0.0", "", "Returns an empty list.");
        family.add("module|load", -3, refusal)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .doc("4.0.0", "", NEEDS_MODULES);
        family.add("module|loadex", -3, refusal)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .doc("7.0.0", "", NEEDS_MODULES);
        family.add("module|unload", 3, refusal)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                .doc("4.0.0", "", NEEDS_MODULES);
    }
}
