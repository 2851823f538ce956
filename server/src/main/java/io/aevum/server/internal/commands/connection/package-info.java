/**
 * Commands on the state of connections: AUTH, HELLO, CLIENT, transactions and pub/sub. It may use
 * {@code commands.support}, {@code access}, {@code dispatch} and the packages below that.
 */
@NullMarked
package io.aevum.server.internal.commands.connection;

import org.jspecify.annotations.NullMarked;
