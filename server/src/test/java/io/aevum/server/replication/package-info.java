/** Replication between Aevum, Redis and Debian's tools for Redis. */
package io.aevum.server.replication;
