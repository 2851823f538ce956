/** CLUSTER and the commands beside it, with and without cluster mode. It may use the cluster package and those below it. */
@NullMarked
package io.aevum.server.internal.commands.cluster;

import org.jspecify.annotations.NullMarked;
