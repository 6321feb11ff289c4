/** The buffer, the writer threads, transactions, retry, replay and stored offsets. Knows JDBC, and not Camel. */
@NullMarked
package io.rdssink.write;

import org.jspecify.annotations.NullMarked;
