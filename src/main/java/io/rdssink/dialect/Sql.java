package io.rdssink.dialect;

import io.rdssink.batch.Step;
import io.rdssink.table.Column;
import java.util.Arrays;
import java.util.Collections;
import java.util.stream.IntStream;

/** Builds the text of a statement for one row, and notes which column each of its parameters takes. */
final class Sql {
    private final Step step;
    private final Catalog catalog;
    private final StringBuilder text = new StringBuilder();
    private int[] parameters = {};

    Sql(Step step, Catalog catalog) {
        this.step = step;
        this.catalog = catalog;
    }

    Sql add(String more) {
        text.append(more);
        return this;
    }

    Sql table() {
        return add(step.target().table().sql());
    }

    /** Writes {@code pattern} for each column, with {name} its quoted name, {n} its number and {value} a parameter. */
    Sql list(int[] columns, String pattern, String separator) {
        for (int i = 0; i < columns.length; i++) {
            text.append(i == 0 ? "" : separator);
            Column column = step.target().column(columns[i]);
            for (String piece : pattern.split("[{}]", -1)) {
                switch (piece) {
                    case "name" -> text.append(catalog.quote(column.name()));
                    case "n" -> text.append(columns[i]);
                    case "source" -> text.append(column.cast().replaceFirst("\\?", "s.c" + columns[i]));
                    case "value" -> {
                        text.append(column.cast());
                        parameters = Arrays.copyOf(parameters, parameters.length + 1);
                        parameters[parameters.length - 1] = columns[i];
                    }
                    default -> text.append(piece);
                }
            }
        }
        return this;
    }

    Sql insertInto() {
        return add("INSERT INTO ")
                .table()
                .add(" (")
                .list(step.columns(), "{name}", ", ")
                .add(")");
    }

    Sql values() {
        return list(step.columns(), "{value}", ", ");
    }

    Sql key(String pattern) {
        return list(step.target().key(), pattern, " AND ");
    }

    Sql whereKey() {
        return add(" WHERE ").key("{name} = {value}");
    }

    Sql update() {
        return add("UPDATE ")
                .table()
                .add(" SET ")
                .list(step.updated(), "{name} = {value}", ", ")
                .whereKey()
                .notNewer("{name}", "{value}");
    }

    /** For a versioned step, adds the condition that the stored version is not past the sent one. */
    Sql notNewer(String stored, String sent) {
        return step.isVersioned() ? add(" AND ").version(stored, sent) : this;
    }

    Sql version(String stored, String sent) {
        return list(
                new int[] {step.target().version()}, "(" + stored + " IS NULL OR " + stored + " <= " + sent + ")", "");
    }

    /** Not TRUNCATE, which would commit on some engines and needs more rights on all. */
    Sql truncate() {
        return step.present().isEmpty()
                ? add("DELETE FROM ").table()
                : add("UPDATE ").table().add(" SET ").list(step.columns(), "{name} = {value}", ", ");
    }

    Sql delete() {
        return add("DELETE FROM ").table().whereKey().notNewer("{name}", "{value}");
    }

    int[] parameters() {
        return parameters;
    }

    /** The text so many times over. */
    String times(int count, String separator) {
        return String.join(separator, Collections.nCopies(count, text.toString()));
    }

    @Override
    public String toString() {
        return text.toString();
    }

    /** The columns that a set-based update needs from its source: the key, and what it sets. */
    static int[] keyAndUpdated(Step step) {
        return IntStream.concat(Arrays.stream(step.target().key()), Arrays.stream(step.updated()))
                .toArray();
    }

    static boolean carriesIdentity(Step step) {
        return step.present().stream().anyMatch(i -> step.target().column(i).isIdentity());
    }
}
