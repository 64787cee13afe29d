using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>One molecule of an ensemble, as the fit reads it.</summary>
internal interface IMember : IAnalysisResult
{
    IRecording Recording { get; }

    int SwitchCount { get; }

    /// <summary>Its decoded path.</summary>
    List<Sojourn> Sojourns();

    IMember Renumbered(Renumbering numbers);
}
