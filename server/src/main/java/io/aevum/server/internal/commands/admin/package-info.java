/**
 * Commands that inspect and control the server, such as CONFIG, INFO, ACL, SAVE and REPLICAOF. It may use
 * {@code commands.support}, {@code access}, {@code monitoring}, {@code replication} and the packages below those.
 */
@NullMarked
package io.aevum.server.internal.commands.admin;

import org.jspecify.annotations.NullMarked;
