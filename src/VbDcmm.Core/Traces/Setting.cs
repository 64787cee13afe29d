namespace VbDcmm.Traces;

internal static class Setting
{
    /// <summary>Refuses a setting that is out of range, naming its parameter and what to give.</summary>
    public static void Require(bool holds, string name, string range)
    {
        if (!holds)
        {
            throw new VbDcmmException("InvalidSetting", $"-{name}", "The value is out of range.", $"Give {range}.");
        }
    }
}
