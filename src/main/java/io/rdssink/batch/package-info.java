/** Folds rows by key, and keeps the records that they came from for replay. Knows neither Camel nor JDBC. */
@NullMarked
package io.rdssink.batch;

import org.jspecify.annotations.NullMarked;
