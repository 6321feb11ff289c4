/** Turns a body into records, and each record into changes. Knows neither Camel nor JDBC. */
@NullMarked
package io.rdssink.format;

import org.jspecify.annotations.NullMarked;
