package io.aevum.server.internal.commands.connection;

import static io.aevum.server.internal.catalog.CommandFlag.LOADING;
import static io.aevum.server.internal.catalog.CommandFlag.NOSCRIPT;
import static io.aevum.server.internal.catalog.CommandFlag.STALE;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.AclCategory;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.TrackingOptions;
import io.aevum.server.internal.client.TrackingOptions.Option;
import io.aevum.server.internal.coordination.Tracking;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.protocol.CommandException;
import io.aevum.server.internal.protocol.Reply;
import io.aevum.server.internal.protocol.Request;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The subcommands of CLIENT for client-side caching. */
public final class TrackingCommands {
    private static final long NOT_TRACKING = -1;
    /** Every write is compared with every prefix, and every new prefix with the client's others. */
    private static final int MAX_PREFIXES = 4096;

    private static final String ANOTHER_MODE =
            " before disabling tracking for this client, and then re-enabling it with a different mode.";

    private final Tracking tracking;
    private final ClientRegistry clients;

    public TrackingCommands(Tracking tracking, ClientRegistry clients) {
        this.tracking = tracking;
        this.clients = clients;
    }

    public void register(CommandRegistry registry) {
        CommandRegistry.Family family = registry.family("connection", AclCategory.CONNECTION);
        family.add("client|tracking", -3, this::tracking)
                .flags(NOSCRIPT, LOADING, STALE)
                .doc(
                        "6.0.0",
                        "<ON | OFF> [REDIRECT client-id:int] [PREFIX prefix] ... [BCAST] [OPTIN] [OPTOUT] [NOLOOP]",
                        "Has the server say when keys that this connection may have cached change.");
        family.add("client|caching", 3, TrackingCommands::caching)
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "<YES | NO>", "Says whether to track the keys of the next command.");
        family.add("client|getredir", 2, (client, request) -> client.reply().integer(redirectOf(client)))
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("6.0.0", "", "Returns the id of the connection that invalidations go to.");
        family.add("client|trackinginfo", 2, TrackingCommands::trackinginfo)
                .flags(NOSCRIPT, LOADING, STALE)
                .doc("6.2.0", "", "Describes this connection's tracking.");
    }

    private void tracking(Client client, Request request) {
        Set<Option> options = EnumSet.noneOf(Option.class);
        List<Slice> prefixes = new ArrayList<>();
        long redirect = TrackingOptions.NO_REDIRECT;
        request.from(3);
        while (request.hasNext()) {
            if (request.accept("REDIRECT", 1)) {
                if (redirect != TrackingOptions.NO_REDIRECT) {
                    throw new CommandException("ERR A client can only redirect to a single other client");
                }
                redirect = request.nextLong();
                if (clients.find(redirect) == null) {
                    throw new CommandException("ERR The client ID you want redirect to does not exist");
                }
            } else if (request.accept("PREFIX", 1)) {
                prefixes.add(request.next());
            } else {
                options.add(request.nextOf(Option.class));
            }
        }
        if (request.from(2).nextChoice("ON", "OFF")) {
            checkOptions(client, options, !prefixes.isEmpty());
            checkPrefixes(prefixesOf(client), prefixes);
            tracking.enable(client, options, redirect, prefixes);
        } else {
            tracking.disable(client);
        }
        client.reply().ok();
    }

    private static void checkOptions(Client client, Set<Option> options, boolean hasPrefixes) {
        TrackingOptions current = client.trackingOptions();
        boolean broadcast = options.contains(Option.BCAST);
        boolean optIn = options.contains(Option.OPTIN);
        boolean optOut = options.contains(Option.OPTOUT);
        if (hasPrefixes && !broadcast) {
            throw new CommandException("ERR PREFIX option requires BCAST mode to be enabled");
        }
        if (current != null && current.has(Option.BCAST) != broadcast) {
            throw new CommandException("ERR You can't switch BCAST mode on/off" + ANOTHER_MODE);
        }
        if (broadcast && (optIn || optOut)) {
            throw new CommandException("ERR OPTIN and OPTOUT are not compatible with BCAST");
        }
        if (optIn && optOut) {
            throw new CommandException("ERR You can't specify both OPTIN mode and OPTOUT mode");
        }
        if (current != null && ((optIn && current.has(Option.OPTOUT)) || (optOut && current.has(Option.OPTIN)))) {
            throw new CommandException("ERR You can't switch OPTIN/OPTOUT mode" + ANOTHER_MODE);
        }
    }

    private static void checkPrefixes(Collection<Slice> existing, List<Slice> added) {
        if (existing.size() + added.size() > MAX_PREFIXES) {
            throw new CommandException("ERR A client can track at most " + MAX_PREFIXES + " prefixes");
        }
        for (int i = 0; i < added.size(); i++) {
            checkOverlap(added.get(i), existing, "an existing");
            checkOverlap(added.get(i), added.subList(i + 1, added.size()), "another provided");
        }
    }

    private static void checkOverlap(Slice prefix, Collection<Slice> others, String kind) {
        for (Slice other : others) {
            if (prefix.startsWith(other) || other.startsWith(prefix)) {
                throw new CommandException("ERR Prefix '" + prefix + "' overlaps with " + kind + " prefix '" + other
                        + "'. Prefixes for a single client must not overlap.");
            }
        }
    }

    private static void caching(Client client, Request request) {
        TrackingOptions options = client.trackingOptions();
        if (options == null) {
            throw new CommandException(
                    "ERR CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled");
        }
        boolean yes = request.nextChoice("YES", "NO");
        Option needed = yes ? Option.OPTIN : Option.OPTOUT;
        if (!options.has(needed)) {
            throw new CommandException("ERR CLIENT CACHING " + (yes ? "YES" : "NO")
                    + " is only valid when tracking is enabled in " + needed + " mode.");
        }
        options.setCachingOverridden(true);
        client.reply().ok();
    }

    private static void trackinginfo(Client client, Request request) {
        TrackingOptions options = client.trackingOptions();
        List<String> flags = options == null ? List.of("off") : flagsOf(options);
        Reply reply = client.reply();
        reply.map(3);
        reply.field("flags").set(flags.size());
        flags.forEach(reply::bulk);
        reply.field("redirect").integer(redirectOf(client));
        reply.field("prefixes").array(prefixesOf(client));
    }

    private static List<String> flagsOf(TrackingOptions options) {
        List<String> flags = new ArrayList<>(List.of("on"));
        for (Option option : Option.values()) {
            if (options.has(option)) {
                flags.add(option.name().toLowerCase(Locale.ROOT));
            }
            if (options.has(option)
                    && options.isCachingOverridden()
                    && option != Option.BCAST
                    && option != Option.NOLOOP) {
                flags.add(option == Option.OPTIN ? "caching-yes" : "caching-no");
            }
        }
        if (options.isRedirectBroken()) {
            flags.add("broken_redirect");
        }
        return flags;
    }

    private static long redirectOf(Client client) {
        TrackingOptions options = client.trackingOptions();
        return options == null ? NOT_TRACKING : options.redirect();
    }

    private static Collection<Slice> prefixesOf(Client client) {
        TrackingOptions options = client.trackingOptions();
        return options == null ? List.of() : options.prefixes();
    }
}
