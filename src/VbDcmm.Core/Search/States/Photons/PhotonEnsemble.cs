using VbDcmm.Fitting.Photons;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Traces;

namespace VbDcmm.Search.States;

/// <summary>Fits one model of levels and hidden states to the photons of one molecule or many.</summary>
internal static class PhotonEnsemble
{
    /// <summary>The numbers of levels to choose among when none is given. Photons have no histogram to count them in beforehand.</summary>
    public static ValueList<int> LevelCounts { get; } = new([1, 2, 3, 4, 5]);

    /// <summary>The answer depends neither on the order of the molecules nor on the number of threads.</summary>
    /// <param name="molecules">All of one condition.</param>
    /// <param name="settings">Those of the noise are not used.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    public static EnsembleFit Run(IReadOnlyList<PhotonStream> molecules, EnsembleSettings settings, Workers workers,
        Action<string>? progress = null)
    {
        settings.Check();
        settings = settings with { LevelCount = new ValueList<int>([.. settings.LevelCount]), Decoder = StateDecoder.Posterior };
        var levels = new PhotonLevels(molecules, workers, settings.MaxIterations);
        settings = settings.RateModel == RateModel.Auto && !levels.AreLong ? settings with { RateModel = RateModel.Shared } : settings;
        return EnsembleReport.Make(PhotonSignal.Of(molecules, levels, settings, workers, progress), settings, workers, progress, warnings: []);
    }
}
