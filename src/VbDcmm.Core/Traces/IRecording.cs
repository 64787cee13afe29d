namespace VbDcmm.Traces;

/// <summary>What was recorded of one molecule, by any instrument.</summary>
internal interface IRecording : IAnalysisResult
{
    string? Condition { get; }

    /// <summary>The repeat of the experiment that it belongs to.</summary>
    string? Replicate => null;

    VariableSet Variables { get; }

    /// <summary>Whether its times are seconds. If not, they are frames or ticks.</summary>
    bool IsTimed => true;
}
