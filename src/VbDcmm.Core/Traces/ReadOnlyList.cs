using System.Collections;

namespace VbDcmm.Traces;

/// <summary>A list that cannot change. It is an <see cref="IList{T}"/> so that PowerShell indexes it from the end too.</summary>
/// <typeparam name="T">The kind of entry.</typeparam>
public abstract class ReadOnlyList<T> : IReadOnlyList<T>, IList<T>
{
    private protected ReadOnlyList()
    {
    }

    /// <summary>The number of entries.</summary>
    public abstract int Count { get; }

    /// <summary>The number of entries, as an array names it.</summary>
    public int Length => Count;

    bool ICollection<T>.IsReadOnly => true;

    /// <summary>The entry at an index, counted from 0.</summary>
    public abstract T this[int index] { get; }

    T IList<T>.this[int index] { get => this[index]; set => throw Unchangeable(); }

    /// <summary>A copy that may be changed.</summary>
    public T[] ToArray()
    {
        var copy = new T[Count];
        CopyTo(copy, 0);
        return copy;
    }

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator()
    {
        for (int i = 0; i < Count; i++)
        {
            yield return this[i];
        }
    }

    /// <inheritdoc/>
    public int IndexOf(T item)
    {
        for (int i = 0; i < Count; i++)
        {
            if (EqualityComparer<T>.Default.Equals(this[i], item))
            {
                return i;
            }
        }

        return -1;
    }

    /// <inheritdoc/>
    public bool Contains(T item) => IndexOf(item) >= 0;

    /// <inheritdoc/>
    public void CopyTo(T[] array, int arrayIndex)
    {
        for (int i = 0; i < Count; i++)
        {
            array[arrayIndex + i] = this[i];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    void ICollection<T>.Add(T item) => throw Unchangeable();

    void ICollection<T>.Clear() => throw Unchangeable();

    bool ICollection<T>.Remove(T item) => throw Unchangeable();

    void IList<T>.Insert(int index, T item) => throw Unchangeable();

    void IList<T>.RemoveAt(int index) => throw Unchangeable();

    private static NotSupportedException Unchangeable() => new("Results are read-only. Take a copy with ToArray().");
}
