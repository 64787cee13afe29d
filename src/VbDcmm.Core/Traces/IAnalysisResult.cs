namespace VbDcmm.Traces;

/// <summary>A trace, or something made from traces, that has a name and may carry warnings for the user.</summary>
internal interface IAnalysisResult
{
    string Name { get; }

    /// <summary>What this stage alone has to say; the warnings of earlier stages stay with their own results.</summary>
    ValueList<string> Warnings { get; }
}
