using System.Runtime.InteropServices;
using VbDcmm.Kinetics;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

internal static class PhotonFields
{
    public static void Write(FieldWriter fields, PhotonStream stream)
    {
        (PhotonBackground stray, PhotonCorrections factors) = (stream.Background, stream.Corrections);
        fields
            .Put("name", stream.Name).Put("condition", stream.Condition).Put("replicate", stream.Replicate).Put("source", stream.Source)
            .PutVariables(stream.Variables)
            .Put("tickTime", stream.TickTime).Put("isBurst", stream.IsBurst).Put("twoLasers", stream.HasTwoLasers)
            .Put("pairChance", stream.PairChance)
            .Put("oneColour", stream.IsOneColour ? true : null)
            .Put("secondAcceptorBackground", stream.HasSecondAcceptor ? stray.SecondAcceptor : null)
            .Put("afterpulsesSettled", stream.AfterpulsesSettled ? true : null)
            .Put("turns", stream.Turns is { } turns ? new[] { turns.Period, turns.DonorStart, turns.DonorLength, turns.AcceptorStart, turns.AcceptorLength }
                : null)
            .Put("deadTime", stream.DeadTime > 0 ? stream.DeadTime : null)
            .Put("donorLaserInDirect", stream.DonorLaserInDirect > 0 ? stream.DonorLaserInDirect : null)
            .Put("phases", stream.Phases is { } phases ? () => Write(fields, phases) : null)
            .Put("background", new[] { stray.Donor, stray.Acceptor, stray.DirectAcceptor })
            .Put("corrections", new[] { factors.Leakage, factors.DirectExcitation, factors.Gamma, factors.Beta })
            .Put("ticks", Bytes(stream.Ticks)).Put("channels", Bytes(stream.Channels))
            .Put("trueLevels", Bytes(stream.TrueLevels)).Put("trueStates", Bytes(stream.TrueStates))
            .Put("warnings", stream.Warnings);
    }

    public static PhotonStream Read(FieldReader fields)
    {
        long[] ticks = MemoryMarshal.Cast<byte, long>(fields.Get<FramePath>("ticks").Span).ToArray();
        FieldReader.Require(ticks.Zip(ticks.Skip(1)).All(pair => pair.First <= pair.Second), "the photons are out of order");
        byte[] Each(string name, int most) => TraceFields.Path(fields, name, ticks.Length, most).Span.ToArray();
        PhotonSeries<byte>? Truth(string name) => fields.Has(name) ? new(Each(name, byte.MaxValue)) : null;
        (double[] stray, double[] factors) = (fields.Sized("background", 3), fields.Sized("corrections", 4));
        double[]? turns = fields.Has("turns") ? fields.Sized("turns", 5) : null;
        FieldReader.Require(turns is null or [> 0, _, > 0, _, > 0], "a laser has no turn");
        return new(fields.Get<string>("name"), ticks,
            Array.ConvertAll(Each("channels", (int)PhotonChannel.SecondAcceptor), channel => (PhotonChannel)channel))
        {
            Condition = fields.Maybe<string>("condition"),
            Replicate = fields.Maybe<string>("replicate"),
            Source = fields.Maybe<string>("source"),
            Variables = TraceFields.Variables(fields),
            TickTime = TimeTrace.CheckFrameTime(fields.Maybe<double?>("tickTime")),
            IsBurst = fields.Get<bool>("isBurst"),
            HasTwoLasers = fields.Get<bool>("twoLasers"),
            PairChance = fields.Get<double>("pairChance"),
            IsOneColour = fields.Maybe<bool>("oneColour"),
            HasSecondAcceptor = fields.Has("secondAcceptorBackground"),
            AfterpulsesSettled = fields.Maybe<bool>("afterpulsesSettled"),
            Turns = turns is null ? null : new(turns[0], turns[1], turns[2], turns[3], turns[4]),
            DeadTime = fields.Maybe<double>("deadTime"),
            DonorLaserInDirect = fields.Maybe<double>("donorLaserInDirect"),
            Phases = fields.Maybe<FieldReader>("phases") is { } phases ? ReadPhases(phases) : null,
            Background = new(stray[0], stray[1], stray[2], fields.Maybe<double>("secondAcceptorBackground")),
            Corrections = new(factors[0], factors[1], factors[2], factors[3]),
            TrueLevels = Truth("trueLevels"),
            TrueStates = Truth("trueStates"),
            Warnings = fields.List<string>("warnings"),
            Origin = new(),
        };
    }

    /// <summary>An ensemble's molecules. Most share one chain, which is stored once.</summary>
    public static FieldWriter PutBursts(this FieldWriter fields, IReadOnlyList<PhotonFit> fits)
    {
        Chain[] chains = [.. fits.Select(fit => fit.Chain).Distinct()];
        Dictionary<Chain, int> places = Enumerable.Range(0, chains.Length).ToDictionary(place => chains[place]);
        return fits.Count == 0 ? fields : fields
            .PutEach("chains", chains, (own, chain) => own.Put("generator", chain.Generator).Put("first", chain.First))
            .PutEach("bursts", fits, (own, fit) => own
                .Put("stream", () => Write(own, fit.Stream)).Put("chain", places[fit.Chain]).Put("shares", fit.Shares)
                .Put("secondAcceptorShares", fit.Stream.HasSecondAcceptor ? fit.SecondAcceptorShares.ToArray() : null).Put("dyeShares", fit.DyeShares)
                .Put("levelPath", Bytes(fit.LevelPath)).Put("statePath", Bytes(fit.StatePath))
                .Put("levelProbability", fit.LevelProbability.Span.ToArray()));
    }

    public static PhotonFit[] Bursts(FieldReader fields, int stateCount, int levelCount)
    {
        int size = stateCount * levelCount;
        Chain[] chains = [.. fields.List<FieldReader>("chains")
            .Select(own => new Chain(own.Sized("generator", size * size), own.Sized("first", size)))];
        return [.. fields.List<FieldReader>("bursts").Select(own =>
        {
            PhotonStream stream = Read(own.Get<FieldReader>("stream"));
            byte[] Path(string name, int most) => TraceFields.Path(own, name, stream.PhotonCount, most).Span.ToArray();
            (int chain, float[] chances) = (own.Get<int>("chain"), own.Get<float[]>("levelProbability"));
            FieldReader.Require(chain >= 0 && chain < chains.Length && chances.Length == stream.PhotonCount,
                "a burst does not fit its ensemble");
            (double[] shares, int dyeCount) = (own.Sized("shares", levelCount), stream.HasSecondAcceptor ? 3 : 2);
            return new PhotonFit(stream, chains[chain], shares, Path("levelPath", levelCount), Path("statePath", stateCount), chances)
            {
                SecondAcceptorShares = new(dyeCount > 2 ? own.Sized("secondAcceptorShares", levelCount) : []),
                DyeShares = dyeCount > 2 || own.Has("dyeShares") ? own.Sized("dyeShares", dyeCount * levelCount)
                    : [.. shares.SelectMany(share => new[] { 1 - share, share })],
            };
        })];
    }

    private static void Write(FieldWriter fields, PhotonPhases phases) => fields
        .Put("pulsed", phases.IsPulsed).Put("period", phases.Period).Put("binWidth", phases.BinWidth)
        .Put("donorWindow", phases.DonorWindow).Put("acceptorWindow", phases.AcceptorWindow)
        .PutEach("detectors", phases.Detectors, (own, one) => own.Put("number", one.Detector).Put("colour", (int)one.Colour).Put("counts", one.Counts));

    private static PhotonPhases ReadPhases(FieldReader fields)
    {
        static DetectorPhases Detector(FieldReader own) => new(own.Get<int>("number"), (PhotonChannel)own.Get<int>("colour"), own.Get<double[]>("counts"));
        DetectorPhases[] detectors = [.. fields.List<FieldReader>("detectors").Select(Detector)];
        FieldReader.Require(detectors.Length > 0 && detectors.All(one => one.Counts.Length > 0), "the lasers' histogram is empty");
        (double[] donor, double[] acceptor) = ([.. fields.List<double>("donorWindow")], [.. fields.List<double>("acceptorWindow")]);
        return new(fields.Get<bool>("pulsed"), fields.Get<double>("period"), fields.Get<double>("binWidth"), detectors, donor, acceptor);
    }

    private static FramePath? Bytes<T>(PhotonSeries<T>? series) where T : unmanaged =>
        series is null ? null : new(MemoryMarshal.AsBytes(series.Span).ToArray());
}
