namespace VbDcmm.PowerShell.Plumbing;

/// <summary>What a warning is about, the gravest first. A doubt about an early stage puts all later ones in doubt.</summary>
internal enum Gravity
{
    /// <summary>The command did not do all that was asked: it left out a file, or ignored a parameter.</summary>
    Command,

    /// <summary>The fit of a whole condition, which gives the verdict and the rates to quote.</summary>
    Ensemble,

    Reading,
    Levels,
    States,

    /// <summary>Clusters and landscapes.</summary>
    Landscape,

    /// <summary>The rates, dwells and tests of one trace.</summary>
    Detail,
}
