package io.rdssink.batch;

import io.rdssink.table.Action;
import io.rdssink.table.Column;
import io.rdssink.table.ForeignKey;
import io.rdssink.table.Keys;
import io.rdssink.table.Row;
import io.rdssink.table.Table;
import io.rdssink.table.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * For tables with foreign keys, whose rows come mixed. Each row goes into the earliest round that keeps it after the writes of
 * the parent rows that it refers to, and a parent's row after the children that have referred to it. Within a round, the
 * tables cannot tell their order. A row whose reach is not known, such as a parent's delete, stays between all the others.
 */
final class LinkedFold implements Fold {
    /** @param columns the child's, in the order of the parent's key */
    @SuppressWarnings("ArrayRecordComponent")
    private record Link(Node parent, int[] columns) {}

    private static final class Node {
        final Target target;
        final List<Link> links = new ArrayList<>();
        /** The last round of each key. */
        final LongIntMap written = new LongIntMap();

        final LongIntMap referred = new LongIntMap();
        boolean understood;
        int floor;
        int top;

        Node(Target target) {
            this.target = target;
        }
    }

    private final List<Row> rows = new ArrayList<>();

    @Override
    public boolean add(Row row) {
        return rows.add(row);
    }

    @Override
    public int size() {
        return rows.size();
    }

    @Override
    public List<Step> steps() {
        Map<Target, Node> nodes = new HashMap<>();
        rows.forEach(row -> nodes.computeIfAbsent(row.target(), Node::new));
        // Servers differ in how they spell a name at a key's other end, so lookalikes are taken for the same.
        Map<String, List<Node>> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        nodes.forEach((target, node) -> byName.computeIfAbsent(target.table().name(), unused -> new ArrayList<>())
                .add(node));
        nodes.values().forEach(node -> node.understood = link(node, byName));

        List<Map<Node, List<Fold>>> rounds = new ArrayList<>();
        int floor = 0;
        Node alone = null;
        for (Row row : rows) {
            Node node = Objects.requireNonNull(nodes.get(row.target()));
            boolean placed = hasKnownReach(row, node);
            int round = placed ? place(row, node, floor) : rounds.size() - (node.equals(alone) ? 1 : 0);
            floor = placed ? floor : round + 1;
            alone = placed ? null : node;
            if (round == rounds.size()) {
                rounds.add(new LinkedHashMap<>());
            }
            List<Fold> folds = rounds.get(round).computeIfAbsent(node, unused -> new ArrayList<>());
            if (folds.isEmpty() || !folds.get(folds.size() - 1).add(row)) {
                folds.add(Fold.startingWith(row));
            }
        }
        return rounds.stream()
                .flatMap(round -> round.values().stream())
                .flatMap(List::stream)
                .flatMap(fold -> fold.steps().stream())
                .toList();
    }

    /** Returns whether all that ties its table to the others is known. */
    private static boolean link(Node node, Map<String, List<Node>> byName) {
        Target child = node.target;
        List<ForeignKey> own =
                child.table().foreignKeys().stream().filter(ForeignKey::own).toList();
        for (ForeignKey key : own) {
            for (Node parent : byName.getOrDefault(key.other(), List.of())) {
                int[] theirs = parent.target.key();
                int[] columns = new int[theirs.length];
                for (int i = 0; i < theirs.length; i++) {
                    int place = key.otherColumns()
                            .indexOf(parent.target.column(theirs[i]).name());
                    columns[i] = place < 0 ? -1 : child.columnOf(key.columns().get(place));
                    if (columns[i] < 0
                            || !Keys.areComparable(child.column(columns[i]), parent.target.column(theirs[i]))) {
                        return false;
                    }
                }
                node.links.add(new Link(parent, columns));
            }
        }
        return child.constraints() != Target.Constraints.ANY
                && child.isReferredToOnlyByKey()
                && own.isEmpty() != child.table().has(Table.Trait.REFERS)
                && byName.getOrDefault(child.table().name(), List.of()).size() == 1;
    }

    private static boolean hasKnownReach(Row row, Node node) {
        Action action = row.action();
        if (!node.understood
                || row.from() != null
                || action == Action.TRUNCATE
                || ((action == Action.DELETE || action == Action.APPEND)
                        && node.target.table().has(Table.Trait.REFERRED_TO))) {
            return false;
        }
        for (int i = 0; i < node.links.size() && action != Action.DELETE; i++) {
            int[] columns = node.links.get(i).columns;
            for (int column : columns) {
                // What the row leaves out of a reference comes from a default, or from the stored row.
                if (!row.present().get(column)
                        && (columns.length > 1 || node.target.column(column).fill() != Column.Fill.NOTHING)) {
                    return false;
                }
            }
        }
        return true;
    }

    private static int place(Row row, Node node, int floor) {
        long key = Keys.outline(row);
        boolean inOrder = row.action() == Action.APPEND || !node.target.keyIsOnlyIndex() || node.target.numbersRows();
        int round = Math.max(
                Math.max(floor, inOrder ? node.top : node.floor),
                Math.max(node.written.get(key), node.referred.get(key) + 1));
        long[] parents = new long[node.links.size()];
        for (int i = 0; i < parents.length; i++) {
            Link link = node.links.get(i);
            parents[i] = Keys.outline(row, link.columns);
            round = Math.max(round, link.parent.written.get(parents[i]) + 1);
        }
        for (int i = 0; i < parents.length; i++) {
            LongIntMap referred = node.links.get(i).parent.referred;
            referred.put(parents[i], Math.max(round, referred.get(parents[i])));
        }
        node.written.put(key, round);
        node.top = Math.max(node.top, round);
        node.floor = inOrder ? round : node.floor;
        return round;
    }
}
