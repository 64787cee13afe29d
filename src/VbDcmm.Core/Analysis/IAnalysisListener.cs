using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Hears of a running analysis, always on the thread that drives it.</summary>
internal interface IAnalysisListener
{
    void Warn(string message);

    void Warn(IAnalysisResult result);

    void Fail(VbDcmmException fault);

    /// <summary>Says what a long step is doing. The next word may come at once, so this one may be skipped.</summary>
    void Show(string status);

    /// <summary>This share of the files has been reached.</summary>
    void Reach(double fraction);

    /// <summary>A step begins that may say nothing for long.</summary>
    void Announce(string step);

    /// <summary>A step begins that goes through so many traces.</summary>
    void Restart(string step, int traceCount);

    /// <summary>One more trace is finished.</summary>
    void Done(TimeTrace trace);
}
