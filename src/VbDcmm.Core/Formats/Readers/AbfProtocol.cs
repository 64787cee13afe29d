using VbDcmm.Formats.Trees;

namespace VbDcmm.Formats.Readers;

/// <summary>A part of each sweep in which the command holds a level, or runs towards one. Both may change from sweep to sweep.</summary>
/// <param name="Number">From 0, which Clampex calls A.</param>
/// <param name="IsStep">False for a ramp or a train.</param>
/// <param name="Level">In the first sweep.</param>
/// <param name="LevelStep">Added with each sweep.</param>
/// <param name="Length">In frames, in the first sweep.</param>
/// <param name="LengthStep">Added with each sweep.</param>
internal sealed record AbfEpoch(int Number, bool IsStep, double Level, double LevelStep, long Length, long LengthStep)
{
    public string Letter => Number is >= 0 and < 26 ? $"{(char)('A' + Number)}" : FormattableString.Invariant($"{Number + 1}");

    // Stored in single precision, so 0.1 is not quite 0.1.
    public double LevelIn(int sweep) => Math.Round(Level + (sweep * LevelStep), 4) + 0.0;
}

/// <summary>One output's epochs, in order.</summary>
internal sealed record AbfCommand(string Unit, AbfEpoch[] Epochs)
{
    // Clampex holds the command for this part of a sweep before the first epoch.
    private const int HoldingPart = 64;

    public (long Start, long End) FramesOf(AbfEpoch epoch, int sweep, long frames)
    {
        long LengthOf(AbfEpoch one) => Math.Max(0, one.Length + (sweep * one.LengthStep));
        long start = (frames / HoldingPart) + Epochs.TakeWhile(other => other != epoch).Sum(LengthOf);
        return (Math.Min(start, frames), Math.Min(start + LengthOf(epoch), frames));
    }
}

/// <summary>What was done during an Axon recording. The numbers are offsets in bytes.</summary>
/// <param name="Commands">The outputs that have epochs, the active one first.</param>
/// <param name="IsIrregular">Whether a list of values, a stimulus file or alternation overrules the epochs.</param>
/// <param name="Tags">In order, with their times in ticks of the synch array.</param>
internal sealed record AbfProtocol(AbfCommand[] Commands, bool IsIrregular, (long Tick, string Text)[] Tags)
{
    private const int Block = 512, TagSize = 64, EpochsPerOutput = 10, FromEpochs = 1, FromFile = 2, Step = 1, MostEntries = 100_000;

    public static AbfProtocol Version1(StoredFields file, bool isExtended)
    {
        int active = file.Read<short>(1440);
        int Source(int output) => !isExtended ? (output == active ? file.Read<short>(1438) : 0)
            : output is 0 or 1 && file.Read<short>(2296 + (2 * output)) != 0 ? file.Read<short>(2300 + (2 * output)) : 0;
        AbfEpoch? Epoch(int output, int number)
        {
            int at = isExtended ? (EpochsPerOutput * output) + number : number, type = file.Read<short>((isExtended ? 2308 : 1444) + (2 * at));
            double Level(int now, int old) => file.Read<float>((isExtended ? now : old) + (4 * at));
            long Length(int now, int old) => isExtended ? file.Read<int>(now + (4 * at)) : file.Read<short>(old + (2 * at));
            return type == 0 ? null : new(number, type == Step, Level(2348, 1464), Level(2428, 1504), Length(2508, 1544), Length(2588, 1564));
        }

        int[] outputs = [.. Enumerable.Range(0, 4).OrderBy(output => output != active)];
        return new(
            [
                .. outputs.Where(output => Source(output) == FromEpochs).Select(output => new AbfCommand(
                    file.Text(1346 + (8 * output), 8), [.. Enumerable.Range(0, EpochsPerOutput).Select(number => Epoch(output, number)).OfType<AbfEpoch>()])),
            ],
            outputs.Any(output => Source(output) == FromFile)
                || (isExtended ? file.Read<long>(3360) != 0 || file.Read<short>(5876) != 0 : file.Read<short>(1966) != 0),
            ReadTags(file, (long)Block * file.Read<int>(44), file.Read<int>(48)));
    }

    public static AbfProtocol Version2(StoredFields file, string[] texts)
    {
        long protocol = AbfHeader.Section(file, 76).Offset;
        long[] Entries(int section) => AbfHeader.Section(file, section) is var (offset, size, count) && count is >= 0 and <= MostEntries
            ? [.. Enumerable.Range(0, (int)count).Select(entry => offset + (entry * size))]
            : throw file.Damaged("Its protocol has an impossible number of entries.");
        int Source(long output) => file.Read<short>(output + 40) != 0 ? file.Read<short>(output + 42) : 0;
        ILookup<short, AbfEpoch> epochs = Entries(156).Where(at => file.Read<short>(at + 4) != 0).ToLookup(at => file.Read<short>(at + 2), at => new AbfEpoch(
            file.Read<short>(at), file.Read<short>(at + 4) == Step,
            file.Read<float>(at + 6), file.Read<float>(at + 10), file.Read<int>(at + 14), file.Read<int>(at + 18)));
        long[] outputs = [.. Entries(108).DistinctBy(at => file.Read<short>(at)).OrderBy(at => file.Read<short>(at) != file.Read<short>(protocol + 142))];
        (long tags, _, long tagCount) = AbfHeader.Section(file, 252);
        return new(
            [
                .. outputs.Where(output => Source(output) == FromEpochs).Select(output => new AbfCommand(
                    texts.ElementAtOrDefault(file.Read<int>(output + 28) - 1) ?? "", [.. epochs[file.Read<short>(output)].OrderBy(epoch => epoch.Number)])),
            ],
            outputs.Any(output => Source(output) == FromFile) || Entries(172).Length > 0 || file.Read<short>(protocol + 182) != 0,
            ReadTags(file, tags, tagCount));
    }

    private static (long Tick, string Text)[] ReadTags(StoredFields file, long offset, long count)
    {
        file.Require(count == 0 ? 0 : offset, (double)count * TagSize);
        return [.. Enumerable.Range(0, (int)Math.Min(count, MostEntries)).Select(tag => offset + (tag * TagSize))
            .Select(at => ((long)file.Read<int>(at), Delimited.CellText.OneLine(file.Text(at + 4, 56)))).OrderBy(tag => tag.Item1)];
    }
}
