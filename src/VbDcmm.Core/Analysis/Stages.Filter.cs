using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Analysis;

internal sealed partial class Stages
{
    /// <summary>The input's level path: the one that it has, or else a new one, by default of two levels.</summary>
    public FilteredTrace Filtered(object input, FilterSettings? settings = null) => input switch
    {
        FilteredTrace filtered => filtered,
        DcmmFit fit => fit.Filtered,
        _ => Note(HmmFilter.Run(Trace(input), settings, Cancellation)),
    };
}
