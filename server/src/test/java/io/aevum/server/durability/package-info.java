/** What survives a kill, a power cut or a failing disk, and what clients are told meanwhile. */
package io.aevum.server.durability;
