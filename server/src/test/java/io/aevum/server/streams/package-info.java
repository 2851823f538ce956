/** What streams promise beyond single replies: true lags, and behaviour that depends on the clock. */
package io.aevum.server.streams;
