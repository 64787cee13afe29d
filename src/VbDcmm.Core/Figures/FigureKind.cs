namespace VbDcmm.Figures;

/// <summary>The figures that can be drawn.</summary>
public enum FigureKind
{
    /// <summary>The one that suits the input.</summary>
    Auto,

    /// <summary>One trace: its intensities, its signal with the level path, the states for each K, and the true states where known.</summary>
    Trace,

    /// <summary>F and G against K for one trace, or the evidence of an ensemble's models.</summary>
    Evidence,

    /// <summary>The histogram of the signal, with the fitted levels.</summary>
    SignalHistogram,

    /// <summary>The signal after each transition against the signal before it.</summary>
    TransitionDensity,

    /// <summary>The histogram of each level's dwells, with its fits.</summary>
    DwellTime,

    /// <summary>Measured dwells against those of traces simulated from the fits.</summary>
    Resimulation,

    /// <summary>Phi20 of whole traces, and of the pieces between switches.</summary>
    Phi20,

    /// <summary>How many traces visit each number of states.</summary>
    StateCount,

    /// <summary>DConf against DInt, with the limit of reliable decoding.</summary>
    Reliability,

    /// <summary>The rates of whole traces beside those of their states.</summary>
    RateScatter,

    /// <summary>Rate constants with their intervals.</summary>
    Rates,

    /// <summary>The pairing distance D against the number of clusters.</summary>
    ClusterCount,

    /// <summary>Each arrow's rate before its switch against the rate after it, by cluster.</summary>
    ClusterPlane,

    /// <summary>The kinetic arrows and their clusters' centres.</summary>
    KineticArrow,

    /// <summary>The basins and the paths between them.</summary>
    Landscape,

    /// <summary>A heat map of the overlap over two settings.</summary>
    Overlap,

    /// <summary>The signal of many traces against time, as a contour. Time may be counted from a transition.</summary>
    SignalOverTime,

    /// <summary>The share of the traces on each level, and in each state of an ensemble, against time.</summary>
    Occupancy,

    /// <summary>The stoichiometry of bursts against their FRET efficiency.</summary>
    Stoichiometry,

    /// <summary>The histogram of the bursts' FRET efficiency, and beside it the model's if they have been fitted.</summary>
    EfficiencyHistogram,

    /// <summary>The checks of Test-VbDcmmModel: the data over copies that were simulated from the fit.</summary>
    ModelCheck,

    /// <summary>A kinetic scheme with its rates.</summary>
    Scheme,

    /// <summary>The rates of a fitted scheme against each of its variables.</summary>
    RateDependence,

    /// <summary>The rates, lifetimes and occupancies that Compare-VbDcmmCondition compared, against the condition.</summary>
    Comparison,

    /// <summary>Each detector's photons against their phase or nanotime, with the windows of the lasers.</summary>
    Alternation,

    /// <summary>Why an ensemble has its levels: the histogram of the signal in ever longer bins.</summary>
    Levels,
}
