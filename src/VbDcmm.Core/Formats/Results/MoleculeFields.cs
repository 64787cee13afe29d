using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>A molecule of an ensemble as its stays. Its recording is kept if it is a dwell list; of any other, only the labels are.</summary>
internal static class MoleculeFields
{
    public static void Write(FieldWriter fields, MoleculeFit molecule)
    {
        fields.Put("durations", molecule.Durations).Put("levels", molecule.Levels).Put("states", molecule.States);
        if (molecule.Recording is DwellList list)
        {
            fields.Put("dwellList", () => DwellListFields.Write(fields, list));
            return;
        }

        fields.Put("name", molecule.Name).Put("condition", molecule.Condition).Put("replicate", molecule.Recording.Replicate);
    }

    public static MoleculeFit Read(FieldReader fields, int stateCount, int levelCount)
    {
        (double[] durations, int[] levels, int[] states) = (fields.Get<double[]>("durations"), fields.Get<int[]>("levels"), fields.Get<int[]>("states"));
        bool IsSound(int level, int state) => (level, state) == (0, 0) || (level >= 1 && level <= levelCount && state >= 1 && state <= stateCount);
        bool fits = levels.Length == durations.Length && states.Length == durations.Length && levels.Zip(states, IsSound).All(sound => sound);
        FieldReader.Require(fits, "a molecule does not fit its ensemble");
        IRecording recording = fields.Has("dwellList")
            ? DwellListFields.Read(fields.Get<FieldReader>("dwellList"))
            : new Labels(fields.Get<string>("name"), fields.Maybe<string>("condition"), fields.Maybe<string>("replicate"));
        return new(recording, durations.Select((duration, stay) => new Sojourn((byte)levels[stay], (byte)states[stay], duration)));
    }

    private sealed record Labels(string Name, string? Condition, string? Replicate) : IRecording
    {
        public VariableSet Variables => VariableSet.Empty;

        public ValueList<string> Warnings => ValueList<string>.Empty;
    }
}
