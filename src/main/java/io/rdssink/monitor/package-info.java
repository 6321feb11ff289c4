/** Shows what sinks do: health checks and the list of open sinks. Knows Camel, and not JDBC. */
@NullMarked
package io.rdssink.monitor;

import org.jspecify.annotations.NullMarked;
