namespace VbDcmm.Analysis;

/// <summary>Which analyses the whole job makes.</summary>
public enum AnalysisRoute
{
    /// <summary>The ensemble, for the verdict and the rates to quote, and the two stages beside it.</summary>
    Both,

    /// <summary>The paper's analysis alone: each trace's levels, and then its states.</summary>
    TwoStage,

    /// <summary>One model of all the traces of a condition, alone.</summary>
    Ensemble,
}
