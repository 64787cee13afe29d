using VbDcmm.Cleaning;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    /// <summary>The input's trace, edited. It keeps the warnings that it came with, but only the new ones are shown.</summary>
    public TimeTrace Edit(object input, EditSettings settings)
    {
        TimeTrace raw = Trace(input), edited = TraceEditor.Run(raw, settings, Cancellation);
        Note(edited with { Warnings = new([.. edited.Warnings.Skip(raw.Warnings.Count)]) });
        return edited;
    }
}
