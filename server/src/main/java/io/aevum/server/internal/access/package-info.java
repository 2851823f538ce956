/** Users, their rules, the ACL file and the ACL log. It may use {@code dispatch} and the layers below that. */
@NullMarked
package io.aevum.server.internal.access;

import org.jspecify.annotations.NullMarked;
