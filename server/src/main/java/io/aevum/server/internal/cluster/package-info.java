/**
 * Cluster mode, in which the server is the only node of a cluster and owns every slot. Nothing here is made unless {@code
 * cluster-enabled} is set. It may use clients, the command catalog, the keyspace and the config.
 */
@NullMarked
package io.aevum.server.internal.cluster;

import org.jspecify.annotations.NullMarked;
