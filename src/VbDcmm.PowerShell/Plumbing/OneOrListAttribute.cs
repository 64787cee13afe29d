namespace VbDcmm.PowerShell.Plumbing;

/// <summary>For a parameter that takes one number or a list, so that an unquoted 0,5 has two readings. See <see cref="TypedDecimals"/>.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OneOrListAttribute : Attribute
{
    /// <summary>Whether a list may well start with 0. Such a list then draws a warning, and is not refused.</summary>
    public bool MayStartWithZero { get; set; }
}
