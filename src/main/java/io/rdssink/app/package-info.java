/** The command line, on camel-main. Not part of the Java API. */
@NullMarked
package io.rdssink.app;

import org.jspecify.annotations.NullMarked;
