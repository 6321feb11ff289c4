package io.rdssink.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The options that say how changes apply to a table.
 *
 * @param mode null for upsert where there is a key, else append
 * @param emptyIsNull Oracle's rule that empty text and bytes are NULL
 */
public record WriteRules(
        @Nullable Action mode,
        List<DeclaredColumn> columns,
        List<String> primaryKey,
        List<String> shardKey,
        List<String> excludeUpdateColumns,
        boolean ignoreDelete,
        boolean ignoreChangelog,
        boolean emptyIsNull,
        Conventions conventions) {}
