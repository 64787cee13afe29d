using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Tests.Instruments;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>One channel's rates from the current of two to five. Half the records are inward, and half are fitted as dwell lists.</summary>
internal sealed class ChannelCountStudy : IBenchmark
{
    private const double Seconds = 10, FrameTime = 5e-5;

    public void Run(Workloads work)
    {
        int seed = 2000;
        SchemeDraft[] schemes =
        [
            Mechanism.Draft("C <> O : beta, alpha", guess: "beta=200 alpha=400"),
            Mechanism.Draft("C <> O : beta, alpha", guess: "beta=40 alpha=1500"),
            Mechanism.Draft("C <> O : beta, alpha", guess: "beta=1000 alpha=40"),
            Mechanism.Draft("A <> B : a, b; B <> O : beta, alpha", "A=1 B=1 O=2", "a=100 b=400 beta=2000 alpha=1000"),
        ];
        foreach (SchemeDraft scheme in schemes)
        {
            List<SchemeFit> fits = [];
            for (int count = 2; count <= 5; count++)
            {
                foreach (bool asList in new[] { false, true })
                {
                    TimeTrace trace = Patch.Channels(scheme, count, ++seed, Seconds, direction: count % 2 == 0 == asList ? 1 : -1, frameTime: FrameTime);
                    fits.Add(Patch.Fit(scheme, asList ? new HalfAmplitude().Idealize(trace) : trace, new() { ChannelCount = count }));
                }
            }

            IdealizingStudy.Report($"{scheme.Guess} ({fits.Count(fit => fit.Levels.Count <= fit.ChannelCount)} records lack a level)", scheme, [.. fits]);
        }
    }
}
