using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Hears of a running analysis, always on the thread that drives it.</summary>
internal interface IAnalysisListener
{
    void Warn(string message);

    void Warn(IAnalysisResult result);

    void Fail(VbDcmmException fault);

    /// <summary>Says what a long step is doing.</summary>
    void Show(string status);

    /// <summary>One more trace is finished.</summary>
    void Done(TimeTrace trace);
}
