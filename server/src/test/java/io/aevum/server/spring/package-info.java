/** Spring's Redis projects, with their default settings. */
package io.aevum.server.spring;
