/** Columns and keys, and the conversion of a change into typed rows. Knows neither Camel nor JDBC. */
@NullMarked
package io.rdssink.table;

import org.jspecify.annotations.NullMarked;
