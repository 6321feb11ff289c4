package io.rdssink.app;

import io.rdssink.format.Encodings;
import io.rdssink.format.Printable;
import io.rdssink.table.ConfigurationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.camel.spi.PropertiesFunction;

/** The placeholder {@code {{file:PATH}}}: a file's text without its last line break, as secrets are mounted. */
final class FileFunction implements PropertiesFunction {
    @Override
    public String getName() {
        return "file";
    }

    @Override
    public String apply(String path) {
        try {
            return Encodings.read(Files.newInputStream(Path.of(path)), path).replaceFirst("\\R\\z", "");
        } catch (IOException e) {
            throw new ConfigurationException("The file " + Printable.quoted(path)
                    + " of a {{file:}} placeholder cannot be read; check its path and rights");
        }
    }
}
