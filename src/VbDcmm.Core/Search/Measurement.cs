using VbDcmm.Checks;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Search;

/// <summary>What is the same for every kind of measurement.</summary>
internal static class Measurement
{
    /// <summary>For each recording as it was given, its place in the instrument's own order.</summary>
    public static int[] Places(IEnumerable<IRecording> given, IEnumerable<IRecording> ordered)
    {
        var places = new Dictionary<IRecording, Queue<int>>(ReferenceEqualityComparer.Instance);
        foreach ((IRecording recording, int place) in ordered.Select((recording, place) => (recording, place)))
        {
            places.TryAdd(recording, []);
            places[recording].Enqueue(place);
        }

        return [.. given.Select(recording => places[recording].Dequeue())];
    }

    /// <summary>What the checks of a fit with this name have in common.</summary>
    public static CheckContext ContextFor(this IMeasurement data, string name, Workers workers) =>
        new(name, data.Instrument.Resolution, Timed: data.Recordings.All(recording => recording.IsTimed))
        {
            Condition = data.Recordings.Select(recording => recording.Condition).Distinct().ToArray() is [var only] ? only : null,
            Workers = workers,
        };
}
