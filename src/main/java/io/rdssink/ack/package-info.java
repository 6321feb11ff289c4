/** Holds each kind of source back until its rows are committed. Knows Camel, and not JDBC. */
@NullMarked
package io.rdssink.ack;

import org.jspecify.annotations.NullMarked;
