package io.rdssink.dialect;

import io.rdssink.batch.Step;
import io.rdssink.table.Row;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * A connection inside a transaction.
 *
 * @param mostRows the most rows in one statement
 */
public record Session(Connection connection, int timeoutSeconds, int mostRows) {
    /** No statement grows past this, whatever the server would take. */
    public static final long MOST_BYTES = 4 << 20;

    public interface Reader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** With its first parameters set. */
    public PreparedStatement prepare(String sql, Object... parameters) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(sql);
        statement.setQueryTimeout(timeoutSeconds);
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(i + 1, parameters[i]);
        }
        return statement;
    }

    public void execute(String sql) throws SQLException {
        try (Statement statement = plain()) {
            drain(statement, statement.execute(sql));
        }
    }

    /** Runs a query with no parameter, whose text a driver then need not search. */
    public <T> List<T> query(String sql, Reader<T> reader) throws SQLException {
        try (Statement statement = plain()) {
            statement.execute(sql);
            return read(statement.getResultSet(), reader);
        }
    }

    private Statement plain() throws SQLException {
        Statement statement = connection.createStatement();
        statement.setQueryTimeout(timeoutSeconds);
        statement.setEscapeProcessing(false);
        return statement;
    }

    /** Returns the last count of rows that the server gave, or -1 if it gave none. */
    public int update(String sql, Object... parameters) throws SQLException {
        try (PreparedStatement statement = prepare(sql, parameters)) {
            return drain(statement, statement.execute());
        }
    }

    /** Runs a query to its end. */
    public static <T> List<T> rows(PreparedStatement query, Reader<T> reader) throws SQLException {
        List<T> results = read(query.executeQuery(), reader);
        drain(query, query.getMoreResults());
        return results;
    }

    private static <T> List<T> read(ResultSet rows, Reader<T> reader) throws SQLException {
        try (rows) {
            List<T> results = new ArrayList<>();
            while (rows.next()) {
                results.add(reader.read(rows));
            }
            return results;
        }
    }

    /**
     * Reads every result and every row, and returns the last count or -1. SQL Server's driver throws an error only when it
     * is reached, and drops those in what is skipped.
     */
    public static int drain(Statement statement, boolean startsWithRows) throws SQLException {
        int last = -1;
        for (boolean isRows = startsWithRows; ; isRows = statement.getMoreResults()) {
            if (isRows) {
                try (ResultSet rows = statement.getResultSet()) {
                    while (rows.next()) {
                        // Only an error among them matters.
                    }
                }
                continue;
            }
            int count = statement.getUpdateCount();
            if (count == -1) {
                return last;
            }
            last = count;
        }
    }

    public interface Finder {
        List<Integer> placesIn(List<Row> chunk) throws SQLException;
    }

    /** Asks for each chunk in turn, and gives the places in the whole step. */
    public BitSet places(Step step, int rowLimit, long byteLimit, Finder finder) throws SQLException {
        BitSet places = new BitSet();
        int start = 0;
        for (List<Row> chunk :
                new Session(connection, timeoutSeconds, Integer.MAX_VALUE).chunks(step, rowLimit, byteLimit)) {
            for (int place : finder.placesIn(chunk)) {
                places.set(start + place);
            }
            start += chunk.size();
        }
        return places;
    }

    public List<List<Row>> chunks(Step step, int rowLimit, long byteLimit) {
        List<Row> rows = step.rows();
        int most = Math.max(1, Math.min(mostRows, rowLimit));
        List<List<Row>> chunks = new ArrayList<>();
        int start = 0;
        long bytes = 0;
        for (int i = 0; i < rows.size(); i++) {
            long size = rows.get(i).bytesOnWire();
            if (i > start && (i - start == most || bytes + size > byteLimit)) {
                chunks.add(rows.subList(start, i));
                start = i;
                bytes = 0;
            }
            bytes += size;
        }
        if (start < rows.size()) {
            chunks.add(rows.subList(start, rows.size()));
        }
        return chunks;
    }
}
