package io.rdssink.table;

import java.util.List;
import java.util.Set;

/**
 * A table as the catalog has it.
 *
 * @param sql its qualified, quoted name
 * @param uniqueIndexes the columns of each unique index, the primary key's too; an empty list stands for an index on
 *     an expression, a prefix or some of the rows
 */
public record Table(
        String schema,
        String name,
        String sql,
        List<Column> columns,
        List<String> primaryKey,
        List<List<String>> uniqueIndexes,
        Set<Trait> traits) {

    /** Rules of the database's own, which limit what may be folded or reordered. */
    public enum Trait {
        CHECK,
        REFERS,
        REFERRED_TO,
        REFERS_TO_ITSELF,
        TRIGGER
    }
}
