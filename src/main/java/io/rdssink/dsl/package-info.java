/** The Java builder for {@code rdssink:} endpoints, and the loader of {@code .sql} routes. */
@NullMarked
package io.rdssink.dsl;

import org.jspecify.annotations.NullMarked;
