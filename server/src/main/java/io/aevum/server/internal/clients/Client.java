package io.aevum.server.internal.clients;

import io.aevum.server.internal.keyspace.Database;
import io.aevum.server.internal.protocol.Reply;
import org.jspecify.annotations.Nullable;

/** What a command may know and change of the client that sent it. */
public final class Client {
    private final long id;
    private final Link link;
    private final Reply reply;
    private Database database;
    private @Nullable String name;
    private String libraryName = "";
    private String libraryVersion = "";

    Client(long id, Link link, Reply reply, Database database) {
        this.id = id;
        this.link = link;
        this.reply = reply;
        this.database = database;
    }

    public long id() {
        return id;
    }

    public Reply reply() {
        return reply;
    }

    /** The selected database. */
    public Database db() {
        return database;
    }

    public void select(Database selected) {
        database = selected;
    }

    public @Nullable String name() {
        return name;
    }

    public void setName(@Nullable String name) {
        this.name = name;
    }

    public String libraryName() {
        return libraryName;
    }

    public void setLibraryName(String libraryName) {
        this.libraryName = libraryName;
    }

    public String libraryVersion() {
        return libraryVersion;
    }

    public void setLibraryVersion(String libraryVersion) {
        this.libraryVersion = libraryVersion;
    }

    /** Runs no more of its requests, and closes its connection once the replies so far have been sent. */
    public void closeAfterReply() {
        link.closeAfterReply();
    }
}
