using System.Globalization;

namespace VbDcmm.Traces;

/// <summary>The numbers that describe an experiment, by name: a concentration, a force, a temperature. The case of a name does not matter.</summary>
public sealed class VariableSet : IEquatable<VariableSet>
{
    private static readonly StringComparer NameOrder = StringComparer.OrdinalIgnoreCase;
    private readonly SortedList<string, double> values = new(NameOrder);

    /// <summary>Makes a set from a copy of the pairs.</summary>
    /// <param name="variables">Names that differ from each other, with finite values.</param>
    public VariableSet(IEnumerable<KeyValuePair<string, double>> variables)
    {
        foreach ((string name, double value) in variables)
        {
            string? cause = string.IsNullOrWhiteSpace(name) ? "A variable has no name."
                : !double.IsFinite(value) ? $"The value of {name} is not a finite number."
                : !values.TryAdd(name, value) ? $"The name {name} is given twice."
                : null;
            if (cause is not null)
            {
                throw Invalid(cause);
            }
        }

        Names = new([.. values.Keys]);
    }

    /// <summary>The set with no variables.</summary>
    public static VariableSet Empty { get; } = new([]);

    /// <summary>The names, in alphabetical order.</summary>
    public ValueList<string> Names { get; }

    internal bool IsEmpty => values.Count == 0;

    /// <summary>The value of a variable.</summary>
    /// <param name="name">Its name, in any case.</param>
    public double this[string name] => values[name];

    /// <summary>Finds the value of a variable, and says whether there is one.</summary>
    /// <param name="name">Its name, in any case.</param>
    /// <param name="value">Its value, or 0.</param>
    public bool TryGetValue(string name, out double value) => values.TryGetValue(name, out value);

    /// <inheritdoc/>
    public bool Equals(VariableSet? other) =>
        other is not null && values.Keys.SequenceEqual(other.values.Keys, NameOrder) && values.Values.SequenceEqual(other.values.Values);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as VariableSet);

    /// <inheritdoc/>
    public override int GetHashCode() => values.Aggregate(0, (hash, pair) => HashCode.Combine(hash, NameOrder.GetHashCode(pair.Key), pair.Value));

    /// <inheritdoc/>
    public override string ToString() => string.Join("; ", values.Select(pair => string.Create(CultureInfo.InvariantCulture, $"{pair.Key} = {pair.Value}")));

    /// <summary>This set, and those of another's variables that it lacks.</summary>
    internal VariableSet With(VariableSet more) => more.IsEmpty ? this : new(values.Concat(more.values.Where(pair => !values.ContainsKey(pair.Key))));

    internal static VbDcmmException Invalid(string cause) => new("InvalidVariable", "-Variable", cause, "Give names and numbers, such as @{ c = 1e-5 }.");
}
