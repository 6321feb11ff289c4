/** Everything that differs by vendor: catalog, quoting, binding, statements and error classes. */
@NullMarked
package io.rdssink.dialect;

import org.jspecify.annotations.NullMarked;
