/** Checks the README, CONTRIBUTING.md and the pages under docs: their examples run, and their links resolve. */
package io.aevum.server.manual;
