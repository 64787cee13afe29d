using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames;

/// <summary>Sorts the traces of an ensemble into those that can be fitted together, and faults.</summary>
internal sealed class TraceScreen
{
    public TraceScreen(TimeTrace[] traces, Workers workers)
    {
        foreach (object outcome in workers.Map(traces.Length, index => Open(traces[index])))
        {
            Usable.AddRange(outcome is FrameRecord record ? [record] : []);
            Faults.AddRange(outcome is VbDcmmException fault ? [fault] : []);
        }

        // Rates per second and rates per frame cannot be one set of rates.
        bool timed = 2 * Usable.Count(record => record.Trace.FrameTime is not null) >= Usable.Count;
        LeaveOut(
            record => record.Trace.FrameTime is null == timed,
            "FrameTimeDiffers",
            timed ? "It has no frame time, and most traces have one." : "It has a frame time, and most traces have none.",
            "Give -FrameTime on import.");
        if (2 * Usable.Count(record => record.Scale.LeastWidth == record.Scale.Noise) < Usable.Count)
        {
            LeaveOut(
                record => record.IsFlat,
                "FlatTrace",
                "Its signal never changes, while the other traces have noise.",
                "Leave it out, or check how it was imported.");
        }
    }

    public List<FrameRecord> Usable { get; } = [];

    public List<VbDcmmException> Faults { get; } = [];

    private static object Open(TimeTrace trace)
    {
        try
        {
            return new FrameRecord(trace);
        }
        catch (VbDcmmException fault)
        {
            return fault;
        }
    }

    private void LeaveOut(Predicate<FrameRecord> isBad, string id, string cause, string remedy)
    {
        Faults.AddRange(Usable.FindAll(isBad).Select(record => new VbDcmmException(id, record.Trace.Name, cause, remedy)));
        Usable.RemoveAll(isBad);
    }
}
