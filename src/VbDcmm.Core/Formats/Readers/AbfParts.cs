using VbDcmm.Formats.Trees;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>Frames of one sweep that were recorded alike.</summary>
internal sealed record AbfPart(long Start, long End, double FrameTime)
{
    public string? Condition { get; init; }

    /// <summary>The command's level, if the part is one epoch.</summary>
    public double? Command { get; init; }
}

/// <summary>Cuts and labels the sweeps of an Axon file, so that what was recorded under unlike conditions is not pooled.</summary>
internal sealed class AbfParts(TraceContent content, StoredFields file, AbfHeader header, int sweepCount)
{
    private (double Time, string Text)[]? tags;

    private AbfCommand[] Commands => header.IsEpisodic && !header.Protocol.IsIrregular ? header.Protocol.Commands : [];

    /// <summary>Tags with no text are mostly triggers. A text that comes again starts another stretch all the same.</summary>
    private (double Time, string Text)[] Tags => tags ??= NamedTags();

    public IEnumerable<string> Warnings()
    {
        string kept = content.Options.Condition is null ? "each is a condition of its own" : "-Condition puts them all under one label";
        if (header.IsEpisodic && header.Protocol.IsIrregular && sweepCount > 1)
        {
            yield return "Its command comes from a list of values or a stimulus file, or alternates, and was not read. Its sweeps may not be alike.";
        }

        if (sweepCount > 1 && Varied().ToArray() is [var (_, epoch), ..])
        {
            yield return $"Its sweeps differ in command level ({CommandIn(0)} to {CommandIn(sweepCount - 1)}), and {kept}."
                + (content.Options.Epoch is null ? $" To read only that part, give Import-TimeTrace -Epoch {epoch.Letter}." : "");
        }

        if (content.Options.Epoch is { } choice && Find(choice).Epoch is { IsStep: false } sloped)
        {
            yield return $"Its epoch {sloped.Letter} is a ramp or a train, not a step. V is the level that it reaches, and does not hold throughout.";
        }

        if (Tags.Length > 0)
        {
            string listed = string.Join(", ", Tags.Take(8).Select(tag => Invariant($"'{tag.Text}' at {tag.Time:G5} s")));
            yield return $"Its tags ({listed}) part it into stretches, and {kept}.";
        }

        if (header.Protocol.Tags.Length > Tags.Length)
        {
            yield return Invariant($"It has {header.Protocol.Tags.Length - Tags.Length} tag(s) with no text, at which it was not cut.");
        }

        if (header.SecondClock is var (_, frameTime))
        {
            yield return Invariant($"Its sampling interval changes from {header.FrameTime} s to {frameTime} s within a sweep, so each part is a trace.");
        }
    }

    public AbfPart[] Of(int sweep, long frames)
    {
        var whole = new AbfPart(0, frames, header.FrameTime);
        if (content.Options.Epoch is { } choice)
        {
            (AbfCommand command, AbfEpoch epoch) = Find(choice);
            (long start, long end) = command.FramesOf(epoch, sweep, frames);
            whole = whole with { Start = start, End = end, Command = double.IsFinite(epoch.LevelIn(sweep)) ? epoch.LevelIn(sweep) : null };
        }

        if (header.IsGapFree && Tags.Length > 0)
        {
            long[] cuts = [0, .. Tags.Select(tag => (long)Math.Clamp(Math.Round(tag.Time / header.FrameTime), 0, frames)), frames];
            return [.. cuts.Skip(1).Select((end, stretch) => whole with { Start = cuts[stretch], End = end, Condition = Stretch(stretch) })
                .Where(part => part.End > part.Start)];
        }

        string?[] labels = [CommandIn(sweep), Tags.Length > 0 ? Stretch(TagsBefore(header.SweepStart(file, sweep, frames))) : null];
        whole = whole with { Condition = string.Join(", ", labels.OfType<string>()) is [_, ..] label ? label : null };
        if (header.SecondClock is not var (change, frameTime))
        {
            return [whole];
        }

        AbfPart[] halves = [whole with { End = Math.Min(change, whole.End) }, whole with { Start = Math.Max(change, whole.Start), FrameTime = frameTime }];
        return Array.FindAll(halves, part => part.End > part.Start);
    }

    private (double Time, string Text)[] NamedTags()
    {
        DistinctNames names = new(StringComparer.OrdinalIgnoreCase);
        return [.. header.Protocol.Tags.Where(tag => tag.Text.Length > 0).Select(tag => (tag.Tick * header.Tick, names.Take(tag.Text)))];
    }

    private int TagsBefore(double time) => Tags.Count(tag => tag.Time <= time);

    private string Stretch(int tagsBefore) => tagsBefore == 0 ? $"before {Tags[0].Text}" : Tags[tagsBefore - 1].Text;

    private IEnumerable<(AbfCommand Command, AbfEpoch Epoch)> Varied() =>
        Commands.SelectMany(command => command.Epochs.Where(epoch => epoch.LevelStep != 0), (command, epoch) => (command, epoch));

    private string? CommandIn(int sweep) => sweepCount > 1 && Varied().Any()
        ? string.Join(", ", Varied().Select(one => Invariant($"{one.Epoch.LevelIn(sweep)} {one.Command.Unit}").Trim()))
        : null;

    private (AbfCommand Command, AbfEpoch Epoch) Find(string choice)
    {
        AbfCommand? command = Commands.FirstOrDefault(output => output.Epochs.Length > 0);
        bool IsChosen(AbfEpoch one) => choice.Equals(one.Letter, StringComparison.OrdinalIgnoreCase) || choice == Invariant($"{one.Number + 1}");
        string letters = string.Join(", ", command?.Epochs.Select(one => one.Letter) ?? []);
        return command?.Epochs.FirstOrDefault(IsChosen) is { } epoch ? (command, epoch) : throw content.Fault(
            "MissingEpoch",
            command is null ? "It has no epochs that can be read." : $"It has no epoch '{choice}', only {letters}.",
            "Give -Epoch one that it has, or leave that out and crop with Edit-TimeTrace -Start and -End.");
    }
}
