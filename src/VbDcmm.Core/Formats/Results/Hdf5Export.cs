using System.Globalization;
using System.Reflection;
using PureHDF;
using VbDcmm.Formats.Tables;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>Results as plain HDF5 for other programs: groups of one-dimensional datasets, with units. docs/results.md gives the layout.</summary>
internal sealed class Hdf5Export
{
    private readonly H5Group traces = [], photons = [], dwells = [], models = [];

    public bool IsEmpty => traces.Count + photons.Count + dwells.Count == 0;

    public static bool Suits(string path) => path.EndsWith(".h5", StringComparison.OrdinalIgnoreCase);

    /// <summary>The groups of one result. It can be called on any thread.</summary>
    public static (H5Group? Model, H5Group[] Molecules) Convert(object item) => item is EnsembleFit fit
        ? (Model(fit), [.. fit.Members.Select(member => Molecule(member, inEnsemble: true))])
        : (null, [Molecule(item, inEnsemble: false)]);

    public void Add((H5Group? Model, H5Group[] Molecules) result)
    {
        string? model = result.Model is null ? null : Append(models, result.Model);
        foreach (H5Group molecule in result.Molecules)
        {
            Describe(molecule, ("model", model));
            Append(molecule.ContainsKey("channel") ? photons : molecule.ContainsKey("duration") ? dwells : traces, molecule);
        }
    }

    public void Write(Stream stream)
    {
        var file = new H5File { ["traces"] = traces, ["photons"] = photons, ["dwells"] = dwells, ["models"] = models };
        Describe(file, ("program", "VbDcmm"), ("version", ResultHeader.CurrentVersion));
        file.Write(stream);
    }

    /// <summary>Groups are numbered, as a user's names may repeat or hold a slash.</summary>
    private static string Append(H5Group parent, H5Group child)
    {
        string name = (parent.Count + 1).ToString("D6", CultureInfo.InvariantCulture);
        parent[name] = child;
        return name;
    }

    private static H5Group Molecule(object item, bool inEnsemble) => item switch
    {
        TimeTrace trace => Trace(trace),
        FilteredTrace filtered => Filtered(filtered),
        DcmmFit fit => Fit(fit, inEnsemble),
        PhotonStream stream => Photons(stream),
        PhotonFit fit => Photons(fit),
        MoleculeFit fit => Stays(fit),
        DwellList list => Stays(list),
        _ => throw new VbDcmmException(
            "WrongInput",
            "The input",
            $"It is a {item.GetType().Name}, and an .h5 file holds only traces, photons, dwell lists, their fits and ensembles.",
            "Save schemes as .vbdcmm. Tables go to Export-Csv."),
    };

    private static H5Group Trace(TimeTrace trace)
    {
        double[] times = [.. Enumerable.Range(0, trace.FrameCount).Select(frame => ((double)trace.FirstFrame + frame) * (trace.FrameTime ?? 1))];
        var group = new H5Group
        {
            ["time"] = Data(times, trace.FrameTime is null ? "frames" : "s"),
            ["signal"] = Data(trace.Signal.Span.ToArray(), trace.SignalUnit),
        };
        foreach ((string name, FrameSeries? channel) in
            new[] { ("donor", trace.Donor), ("acceptor", trace.Acceptor), ("direct_acceptor", trace.DirectAcceptor) })
        {
            if (channel is not null)
            {
                group[name] = Data(channel.Span.ToArray(), "a.u.");
            }
        }

        Describe(group, ("name", trace.Name), ("condition", trace.Condition), ("replicate", trace.Replicate), ("label", trace.Label));
        Describe(group, ("source", trace.Source), ("frame_time", trace.FrameTime), ("variables", trace.Variables), ("edits", trace.Edits));
        return group;
    }

    private static H5Group Filtered(FilteredTrace filtered)
    {
        H5Group group = Trace(filtered.Trace);
        group["level_path"] = filtered.LevelPath.Span.ToArray();
        group["levels"] = Data(filtered.Levels.Span.ToArray(), filtered.Trace.SignalUnit);
        group["widths"] = Data(filtered.Widths.Span.ToArray(), filtered.Trace.SignalUnit);
        group["filter_settings"] = Settings(filtered.Settings);
        return group;
    }

    private static H5Group Fit(DcmmFit fit, bool inEnsemble)
    {
        H5Group group = Filtered(fit.Filtered);
        group["state_path"] = fit.StatePath.Span.ToArray();

        // A fit of the raw signal went through no filter, and an ensemble's has the model's rates and settings.
        if (fit.StateProbability is not null)
        {
            group.Remove("filter_settings");
        }

        if (!inEnsemble)
        {
            group["rates"] = Rates(FitRates.Of(fit).Rows, fit.Filtered.Trace.FrameTime);
            group["settings"] = Settings(fit.Settings);
        }

        return group;
    }

    private static H5Group Photons(PhotonStream stream)
    {
        var group = new H5Group
        {
            ["time"] = Data(stream.Ticks.Select(tick => tick * stream.Tick).ToArray(), stream.TickTime is null ? "ticks" : "s"),
            ["channel"] = new H5Dataset(stream.Channels.Select(channel => (byte)channel).ToArray())
            {
                Attributes = { ["meaning"] = string.Join(", ", Enum.GetValues<PhotonChannel>().Select(channel => $"{channel:D} {channel}")) },
            },
        };
        Describe(group, ("name", stream.Name), ("condition", stream.Condition), ("replicate", stream.Replicate), ("source", stream.Source));
        Describe(group, ("variables", stream.Variables));
        return group;
    }

    private static H5Group Photons(PhotonFit fit)
    {
        H5Group group = Photons(fit.Stream);
        (group["level_path"], group["state_path"]) = (fit.LevelPath.Span.ToArray(), fit.StatePath.Span.ToArray());
        return group;
    }

    private static H5Group Stays(DwellList list)
    {
        H5Group group = Stays(new MoleculeFit(list, new DwellPath(list, new byte[list.DwellCount], Chances: []).Sojourns()));
        group.Remove("state_path");
        return group;
    }

    private static H5Group Stays(MoleculeFit fit)
    {
        var group = new H5Group
        {
            ["duration"] = Data([.. fit.Durations], "s"),
            ["level_path"] = fit.Levels.Span.ToArray(),
            ["state_path"] = fit.States.Span.ToArray(),
        };
        Describe(group, ("name", fit.Name), ("condition", fit.Condition), ("variables", fit.Recording.Variables));
        Describe(group, ("source", (fit.Recording as DwellList)?.Source), ("dead_time", (fit.Recording as DwellList)?.DeadTime));
        return group;
    }

    private static H5Group Model(EnsembleFit fit)
    {
        string? unit = fit.Fits.Count > 0 ? fit.Fits[0].Filtered.Trace.SignalUnit : null;
        StateRow[] states = StateRow.Of(fit);
        var group = new H5Group
        {
            ["levels"] = Data(fit.Levels.Span.ToArray(), unit),
            ["widths"] = Data(fit.Widths.Span.ToArray(), unit),
            ["rates"] = Rates(EnsembleRates.WithOverall(fit), fit.FrameTime),
            ["states"] = Table(states, column => column.StartsWith("Lifetime", StringComparison.Ordinal) ? states[0].Unit : null),
            ["checks"] = Table(fit.Checks, _ => null),
            ["settings"] = Settings(fit.Settings),
        };
        if (fit.SecondAcceptorShares.Count > 0)
        {
            group["second_acceptor_shares"] = fit.SecondAcceptorShares.Span.ToArray();
        }

        Describe(group, ("condition", fit.Condition), ("verdict", fit.Verdict), ("summary", fit.Summary));
        Describe(group, ("frame_time", fit.Fits.Count > 0 ? fit.FrameTime : null), ("resolution", fit.Resolution));
        return group;
    }

    private static H5Group Rates(IReadOnlyList<KineticRate> rates, double? frameTime) =>
        Table(rates, column => column is "Rate" or "ApparentRate" or "Lower" or "Upper" ? KineticRate.UnitOf(frameTime) : null);

    /// <summary>A dataset for each column of the CSV table. An empty cell is NaN, and true is 1.</summary>
    private static H5Group Table<T>(IReadOnlyList<T> rows, Func<string, string?> unitOf) where T : class
    {
        H5Group group = [];
        foreach (PropertyInfo column in rows.Count == 0 ? [] : Columns<T>.Singles)
        {
            Type type = Nullable.GetUnderlyingType(column.PropertyType) ?? column.PropertyType;
            IEnumerable<object?> cells = rows.Select(row => column.GetValue(row));
            group[column.Name] = type.IsPrimitive
                ? Data(cells.Select(cell => System.Convert.ToDouble(cell ?? double.NaN, CultureInfo.InvariantCulture)).ToArray(), unitOf(column.Name))
                : cells.Select(cell => cell?.ToString() ?? "").ToArray();
        }

        return group;
    }

    private static H5Group Settings(object settings)
    {
        H5Group group = [];
        Describe(group, [.. ResultHeader.For(null, ("", settings)).Settings.Select(setting => (setting.Key.TrimStart('.'), (object?)setting.Value))]);
        return group;
    }

    private static H5Dataset Data(double[] values, string? unit) => unit is null ? new(values) : new(values) { Attributes = { ["unit"] = unit } };

    private static void Describe(H5Group group, params (string Name, object? Value)[] facts)
    {
        foreach ((string name, object? value) in facts.Where(fact => fact.Value?.ToString() is [_, ..]))
        {
            group.Attributes[name] = value is double ? value : value!.ToString()!;
        }
    }
}
