package io.aevum.server.internal.access;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.server.internal.bytes.Slice;
import io.aevum.server.internal.catalog.Command;
import io.aevum.server.internal.catalog.CommandFlag;
import io.aevum.server.internal.catalog.CommandTable;
import io.aevum.server.internal.catalog.KeyFlag;
import io.aevum.server.internal.client.Client;
import io.aevum.server.internal.client.ClientFactory;
import io.aevum.server.internal.client.ClientLimits;
import io.aevum.server.internal.client.ClientMemory;
import io.aevum.server.internal.client.ClientRegistry;
import io.aevum.server.internal.client.Propagation;
import io.aevum.server.internal.client.User;
import io.aevum.server.internal.config.Config;
import io.aevum.server.internal.dispatch.CommandHandler;
import io.aevum.server.internal.dispatch.CommandRegistry;
import io.aevum.server.internal.keyspace.Keyspace;
import io.aevum.server.internal.keyspace.ServerClock;
import io.aevum.server.internal.protocol.ReplyBuffer;
import io.aevum.server.internal.protocol.Request;
import io.aevum.server.internal.transport.Peer;
import io.aevum.server.internal.transport.ServerStatistics;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What transactions, pub/sub and SORT ask of a user, against a table of its own. */
class UserTest {
    private final Config config = new Config();
    private final ServerClock clock = new ServerClock(Clock.systemUTC());
    private final Keyspace keyspace = new Keyspace(config, clock);
    private final CommandRegistry registry = new CommandRegistry();
    private final CommandTable table = registry.table();
    private final AclLog log = new AclLog(config, clock);
    private final Users users = new Users(config, table, log);
    private final Client client;

    UserTest() {
        CommandHandler unused = (caller, request) -> {};
        for (String name : List.of("publish", "spublish", "subscribe", "ssubscribe", "psubscribe", "sort")) {
            registry.family("test").add(name, -2, unused);
        }
        registry.family("test")
                .add("get", 2, unused)
                .flags(CommandFlag.READONLY)
                .key(KeyFlag.RO, KeyFlag.ACCESS);
        ReplyBuffer replies = new ReplyBuffer();
        ClientRegistry clients = new ClientRegistry(replies);
        ServerStatistics statistics = new ServerStatistics();
        ClientLimits limits = new ClientLimits(
                config, clock, clients, new ClientMemory(config, () -> 0), statistics, System.getLogger("test"));
        client = new ClientFactory(
                        config,
                        keyspace,
                        users.defaultUser(),
                        new Propagation(keyspace.changes()),
                        replies,
                        clients,
                        limits,
                        statistics)
                .newClient(new Peer(1, "a:1", "b:2", false, true), null);
    }

    @Test
    void everyChannelOfARequestIsChecked() {
        User user = user("+@all &news.* &chat");
        for (String allowed : List.of(
                "publish news.1 text", "spublish chat text", "subscribe chat news.2", "psubscribe news.* chat")) {
            assertThat(refusal(user, allowed)).as(allowed).isNull();
        }
        for (String refused : List.of(
                "publish x chat", "spublish x chat", "subscribe chat x", "ssubscribe chat x", "psubscribe news.1*")) {
            assertThat(refusal(user, refused)).as(refused).endsWith("one of the channels used as arguments");
        }
        assertThat(log.newest(1).get(0).event())
                .isEqualTo(new AclLog.Event(Denial.Reason.CHANNEL, "toplevel", "news.1*", "u"));
    }

    @Test
    void theCheckAtExecHasItsOwnTextAndContext() {
        User user = user("+get ~a");
        assertThat(user.refusalInTransaction(client, table.named("get"), request("get a")))
                .isNull();
        assertThat(user.refusalInTransaction(client, table.named("get"), request("get b")))
                .startsWith("NOPERM ACLs rules changed")
                .endsWith("reason: no permission to touch the specified keys");
        assertThat(log.newest(1).get(0).event()).isEqualTo(new AclLog.Event(Denial.Reason.KEY, "multi", "b", "u"));
    }

    @Test
    void aSubscriptionNeedsAChannelRuleOfAnySelector() {
        User user = user("&a* (&b)");
        assertThat(user.maySubscribe(Slice.of("ab"), false)).isTrue();
        assertThat(user.maySubscribe(Slice.of("b"), false)).isTrue();
        assertThat(user.maySubscribe(Slice.of("a*"), true)).isTrue();
        assertThat(user.maySubscribe(Slice.of("ab*"), true)).isFalse();
        assertThat(user.maySubscribe(Slice.of("c"), false)).isFalse();
    }

    @Test
    void readingAllKeysTakesOneSelectorWithBothTheCommandAndTheKeys() {
        Command sort = table.named("sort");
        Request sortsA = Request.of(List.of(Slice.of("sort"), Slice.of("a")));
        assertThat(user("+sort ~*").mayReadAllKeys(0, sort, sortsA)).isTrue();
        assertThat(user("(+sort %R~*)").mayReadAllKeys(0, sort, sortsA)).isTrue();
        assertThat(user("+sort %W~*").mayReadAllKeys(0, sort, sortsA)).isFalse();
        assertThat(user("+sort ~a* (+get ~*)").mayReadAllKeys(0, sort, sortsA)).isFalse();
    }

    @Test
    void listenersSeeTheNewRules() {
        List<Boolean> seen = new ArrayList<>();
        users.onRulesChanged(() -> seen.add(users.defaultUser().maySubscribe(Slice.of("a"), false)));
        users.set("default", List.of("resetchannels"));
        users.loadDirectives();
        assertThat(seen).containsExactly(false, true);
    }

    @Test
    void aCategoryCoversCommandsDeclaredLater() {
        User user = user("+@all -@dangerous");
        registry.family("test").add("later", 1, (caller, request) -> {}).flags(CommandFlag.ADMIN);
        assertThat(refusal(user, "later")).contains("to run the 'later' command");
    }

    @Test
    void directivesMakeTheSameUsersAgain() {
        user("on >p %RW~* ~a &c +@read -get +sort|x (~b +get)");
        Config next = new Config();
        users.directives().forEach(words -> next.apply("user", words));
        Users again = new Users(next, table, log);
        again.loadDirectives();
        assertThat(next.declaredUsers()).hasSize(1);
        assertThat(again.find("u").describe()).isEqualTo(users.find("u").describe());
    }

    private User user(String rules) {
        users.set("u", List.of(("reset " + rules).split(" ", -1)));
        return users.find("u");
    }

    private String refusal(User user, String line) {
        Request request = request(line);
        return user.refusal(client, table.find(request), request);
    }

    private static Request request(String line) {
        return Request.of(Arrays.stream(line.split(" ")).map(Slice::of).toList());
    }
}
