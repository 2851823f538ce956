/** Data in Redis's formats: taking it in, handing it back, and refusing what is damaged. */
package io.aevum.server.formats;
