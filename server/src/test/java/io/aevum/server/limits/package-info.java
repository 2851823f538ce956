/** What one client may cost the server and the other clients, and how an operator controls it. */
package io.aevum.server.limits;
