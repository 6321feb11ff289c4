/** The {@code rdssink:} component, which keeps a SQL table in step with a stream of rows. */
@NullMarked
package io.rdssink;

import org.jspecify.annotations.NullMarked;
