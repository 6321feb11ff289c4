package io.rdssink.table;

import io.rdssink.format.ConfigurationException;
import io.rdssink.format.Destination;
import io.rdssink.format.Names;
import io.rdssink.format.Printable;
import io.rdssink.format.json.Fields;
import io.rdssink.format.json.Shape;
import io.rdssink.transform.SqlType.Kind;
import io.rdssink.type.NumberType;
import io.rdssink.type.TimeType;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table together with the sink's rules for it, checked against each other once. */
public final class Target implements Destination {

    /** How far the database's verdict on one row depends on more than its column types. */
    public enum Constraints {
        /** Not at all: changes to one key may be merged. */
        NONE,
        /** On the row's own values, or on other tables: a change must be judged as it was sent. */
        ROW,
        /** On the unique values that other rows hold: changes must also keep their order. */
        UNIQUE,
        /** On anything, as with a trigger: see {@link Table.Trait}. */
        ANY
    }

    private static final int MOST_LAYOUTS = 1_000;

    private final Table table;
    private final WriteRules rules;
    private final List<String> names;
    private final Map<String, Integer> byField = new ConcurrentHashMap<>();
    private final BitSet declared = new BitSet();
    private final BitSet insertOnly = new BitSet();
    private final BitSet inKey = new BitSet();
    private final int[] key;
    private final int[] required;
    private final Action mode;
    private final Constraints constraints;
    private final UniqueIndexes indexes;
    private final boolean numbersRows;

    private final KeyMatch match;
    private final BitSet opaque = new BitSet();
    private final boolean nullableKey;
    private final boolean linked;
    private final boolean referredToByKey;
    private final Map<Shape, Layout> layouts = new ConcurrentHashMap<>();
    private final Set<String> sentAsBase64 = ConcurrentHashMap.newKeySet();
    private final int version;
    private final int softDelete;

    public Target(Table table, WriteRules rules) {
        this.table = table;
        this.rules = rules;
        this.names = table.columns().stream().map(Column::name).toList();
        this.required = IntStream.range(0, names.size())
                .filter(i -> column(i).isRequired())
                .toArray();
        if (rules.columns().isEmpty()) {
            declared.set(0, names.size());
        }
        rules.columns().forEach(column -> declared.set(named("columns", column.name())));
        rules.excludeUpdateColumns().forEach(name -> insertOnly.set(named("excludeUpdateColumns", name)));
        this.key = chooseKey();
        Arrays.stream(key).forEach(inKey::set);
        IntStream.range(0, names.size())
                .filter(i -> column(i).fill() == Column.Fill.FIXED_IDENTITY)
                .forEach(insertOnly::set);
        insertOnly.andNot(inKey);
        this.mode = key.length == 0 ? Action.APPEND : Objects.requireNonNullElse(rules.mode(), Action.UPSERT);

        this.indexes = new UniqueIndexes(table, inKey);
        this.numbersRows =
                IntStream.range(0, names.size()).anyMatch(i -> column(i).isIdentity() && !inKey.get(i));

        this.match = KeyMatch.of(table, keyNames(), this::wrong);
        Arrays.stream(key)
                .filter(i -> column(i).equality().opaque() || match.isOpaque(names.get(i)))
                .forEach(opaque::set);
        this.nullableKey = Arrays.stream(key).anyMatch(i -> column(i).nullable());
        this.constraints = table.traits().stream()
                .map(trait -> trait.constraints)
                .max(Comparator.naturalOrder())
                .orElse(Constraints.NONE);
        this.linked = Stream.of(
                        Table.Trait.REFERS,
                        Table.Trait.REFERRED_TO,
                        Table.Trait.TRIGGER,
                        Table.Trait.VIEW,
                        Table.Trait.RULE,
                        Table.Trait.POLICY)
                .anyMatch(table::has);
        List<ForeignKey> incoming =
                table.foreignKeys().stream().filter(link -> !link.own()).toList();
        this.referredToByKey = !table.has(Table.Trait.REFERRED_TO)
                || (!incoming.isEmpty()
                        && hasPlainKey()
                        && table.partitionedBy().isEmpty()
                        && incoming.stream()
                                .allMatch(link -> Set.copyOf(link.columns()).equals(Set.copyOf(keyNames()))));
        if (key.length > 0 && declared.stream().allMatch(inKey::get) && !rules.has(WriteRules.Flag.ALLOW_KEY_ONLY)) {
            throw wrong(
                    "there must be at least one column outside the key; to keep a set of keys, set allowKeyOnly=true");
        }
        this.version = ruleColumn("versionColumn", rules.versionColumn());
        this.softDelete = ruleColumn("softDeleteColumn", rules.softDeleteColumn());
        if (version >= 0
                && !(column(version).type() instanceof NumberType
                        || column(version).type() instanceof TimeType)) {
            throw wrong("versionColumn must be a number, a date or a timestamp, and is "
                    + column(version).type().name());
        }
        if (softDelete >= 0 && !SoftDeletes.suits(column(softDelete))) {
            throw wrong("softDeleteColumn must be a flag, or a timestamp that may be NULL, and is "
                    + column(softDelete).type().name());
        }
    }

    private int ruleColumn(String option, @Nullable String name) {
        if (name == null) {
            return -1;
        }
        int column = named(option, name);
        if (key.length == 0) {
            throw wrong(option + " needs a key, and rows are only appended; set primaryKey");
        } else if (inKey.get(column) || insertOnly.get(column) || column(column).fill() == Column.Fill.COMPUTED) {
            throw wrong(option
                    + " names a column that is never updated; choose one outside the key and excludeUpdateColumns");
        }
        declared.set(column);
        return column;
    }

    private int[] chooseKey() {
        boolean given = !rules.primaryKey().isEmpty();
        int[] columns = (given ? rules.primaryKey() : table.primaryKey())
                .stream().mapToInt(name -> named("primaryKey", name)).distinct().toArray();
        for (String shard : rules.shardKey()) {
            int column = named("shardKey", shard);
            if (Arrays.stream(columns).noneMatch(i -> i == column)) {
                throw wrong(
                        "the shardKey column " + Printable.quoted(shard) + " is not in the key; add it to primaryKey");
            }
        }
        if (rules.mode() == Action.APPEND || rules.has(WriteRules.Flag.IGNORE_CHANGELOG)) {
            return new int[0];
        }
        for (int column : columns) {
            if (column(column).fill() == Column.Fill.COMPUTED || !declared.get(column)) {
                if (given || !(column(column).isGenerated() || column(column).fill() == Column.Fill.COMPUTED)) {
                    throw wrong("the key column " + Printable.quoted(names.get(column))
                            + " is computed or not in columns; declare it, or choose another primaryKey");
                }
                columns = new int[0];
            }
        }
        if (columns.length == 0 && rules.mode() != null) {
            throw wrong("this mode needs a key, and there is none; set primaryKey");
        }
        return columns;
    }

    private int named(String option, String name) {
        int column = Names.looseIndexOf(name, names);
        if (column < 0) {
            throw wrong(option + " names " + Printable.quoted(name) + ", which is not one of its columns."
                    + Names.suggestion(name, names));
        }
        return column;
    }

    private ConfigurationException wrong(String problem) {
        return new ConfigurationException("Table " + Printable.quoted(table.name()) + ": " + problem);
    }

    /** The column that a field is stored in, or -1. */
    public int columnOf(String field) {
        Integer known = byField.get(field);
        if (known != null) {
            return known;
        }
        int column = Names.looseIndexOf(field, names);
        if (byField.size() < 4 * names.size() + 100) {
            byField.put(field, column);
        }
        return column;
    }

    /** The same for the fields of one record, where a loose match yields to any other. */
    public ToIntFunction<String> columnsAmong(Collection<String> fields) {
        BitSet seen = new BitSet();
        BitSet shared = new BitSet();
        for (String field : fields) {
            int column = columnOf(field);
            if (column >= 0) {
                shared.set(column, seen.get(column));
                seen.set(column);
            }
        }
        return field -> {
            int column = columnOf(field);
            return column >= 0 && shared.get(column) && !isNamed(column, field) ? -1 : column;
        };
    }

    /** Whether the match is by more than letters and digits. */
    private boolean isNamed(int column, String field) {
        return names.get(column).equalsIgnoreCase(field);
    }

    /** Whether it is known, with no look at each field, that all have a column. */
    public boolean takes(Map<String, @Nullable Object> fields) {
        return fields instanceof Fields shaped && layout(shaped.shape()).fits;
    }

    Layout layout(Shape shape) {
        Layout known = layouts.get(shape);
        if (known == null && layouts.size() >= MOST_LAYOUTS) {
            layouts.clear();
        }
        return known != null ? known : layouts.computeIfAbsent(shape, unused -> new Layout(this, shape));
    }

    /** How the database judges a row that carries these columns. */
    public Constraints constraints(BitSet present) {
        return constraints != Constraints.ANY && indexes.mayCollide(present) ? Constraints.UNIQUE : constraints;
    }

    /** Whether the key is the table's one unique index, so that a vendor's own upsert can hit no other row. */
    public boolean keyIsOnlyIndex() {
        return indexes.includeKey() && !indexes.hasOthers();
    }

    /** Whether the key is a unique index, and rows are met by its columns as they are. */
    public boolean hasPlainKey() {
        return indexes.includeKey() && match.expressions().isEmpty() && match.filter() == null;
    }

    /** Whether other tables, if any, refer to its key alone, so that no upsert can touch their rows. */
    public boolean isReferredToOnlyByKey() {
        return referredToByKey;
    }

    /** How the database judges a row, apart from unique indexes. */
    public Constraints constraints() {
        return constraints;
    }

    /** The columns of each other unique index that a row with these could collide in. It has none unless it is plain. */
    public List<BitSet> otherIndexes(BitSet present) {
        return indexes.others(present);
    }

    public KeyMatch match() {
        return match;
    }

    /** Whether only the database can say which values of this key column are one. */
    boolean isOpaque(int column) {
        return opaque.get(column);
    }

    /** Whether an update writes this column. A key column is written only where the key may meet another value. */
    public boolean isUpdated(int column) {
        return inKey.get(column) ? opaque.get(column) && match.isOpaque(names.get(column)) : !insertOnly.get(column);
    }

    public boolean hasNullableKey() {
        return nullableKey;
    }

    /** For {@link DebeziumValues}. */
    Set<String> sentAsBase64() {
        return sentAsBase64;
    }

    @Override
    public boolean hasAll(String... fields) {
        for (String field : fields) {
            if (columnOf(field) < 0 || !isNamed(columnOf(field), field)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public @Nullable Kind kindOf(String field) {
        int column = columnOf(field);
        return column < 0
                ? null
                : Column.kind(column(column).type(), column(column).nullable());
    }

    /** What keeps its changes from being folded and reordered, in words that follow "the table has". */
    public List<String> reasonsForOrder() {
        return Stream.concat(
                        table.traits().stream()
                                .filter(trait -> trait.constraints == Constraints.ANY)
                                .map(trait -> trait.words),
                        indexes.reasonsForOrder().stream())
                .toList();
    }

    /** The columns that the unique indexes depend on. */
    public BitSet uniqueColumns() {
        return indexes.columns();
    }

    /** Whether a change that was accepted could be refused if it came again after later ones. */
    public boolean isOrderSensitive() {
        return linked || constraints == Constraints.ANY || indexes.hasOthers();
    }

    /** Whether the order of inserts shows, in an identity column outside the key. */
    public boolean numbersRows() {
        return numbersRows;
    }

    /** Whether the order between this table's changes and another table's can matter. */
    public boolean isLinked() {
        return linked;
    }

    public Table table() {
        return table;
    }

    public WriteRules rules() {
        return rules;
    }

    public Action mode() {
        return mode;
    }

    public Column column(int index) {
        return table.columns().get(index);
    }

    public int[] key() {
        return key;
    }

    public List<String> keyNames() {
        return Arrays.stream(key).mapToObj(names::get).toList();
    }

    public boolean isKey(int column) {
        return inKey.get(column);
    }

    /** Columns that are written on insert and never on update, apart from the key. */
    public BitSet insertOnly() {
        return insertOnly;
    }

    /** Whether a field that matches this column is stored. */
    public boolean isWritten(int column) {
        return declared.get(column) && column(column).fill() != Column.Fill.COMPUTED;
    }

    /** The version column, or -1. */
    public int version() {
        return version;
    }

    /** The soft-delete column, or -1. */
    int softDelete() {
        return softDelete;
    }

    int[] required() {
        return required;
    }

    List<String> names() {
        return names;
    }
}
