/** Random commands, and the comparison of Aevum's replies, data and command table with the oracle's. */
package io.aevum.server.differential;
