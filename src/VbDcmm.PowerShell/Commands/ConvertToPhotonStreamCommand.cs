using System.Globalization;
using System.Management.Automation;
using VbDcmm.Formats.Photons;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Makes a stream of photons from their times and detectors, whatever their source.</summary>
/// <remarks>
/// <para>Give a list of times and a list of detectors, or pipe in rows that have the properties Time and Detector. A row with one photon joins
/// the others in one stream; a row with whole lists is a stream of its own.</para>
/// <para>Lasers that take turns are found as they are in a file. Photons that come steadily, or last under 0.1 s, are taken for one
/// molecule's and can be fitted as they are. Others are a recording, for Find-PhotonBurst. IsBurst says which, and -IsBurst overrules it.</para>
/// </remarks>
/// <example>
/// <code>ConvertTo-PhotonStream -Time 100, 180, 420, 450, 700 -Detector 0, 1, 1, 0, 1 -TickTime 50e-9</code>
/// <para>Makes one burst of five photons. The clock ticks every 50 ns.</para>
/// </example>
/// <example>
/// <code>'Time,Detector', '0.0010,4', '0.0012,3', '0.0015,1' | ConvertFrom-Csv | ConvertTo-PhotonStream -DonorDetector 4 -AcceptorDetector 1, 3</code>
/// <para>Reads a table whose times are in seconds, and whose acceptor is seen by two detectors.</para>
/// </example>
[Cmdlet(VerbsData.ConvertTo, "PhotonStream")]
[OutputType(typeof(PhotonStream))]
public sealed class ConvertToPhotonStreamCommand : PhotonCmdlet
{
    // Seconds. Times with fractions are counted in ticks of this length.
    private const double FineTick = 1e-9;

    private readonly List<(decimal[] Times, decimal[] Detectors)> lists = [];
    private readonly List<decimal> looseTimes = [], looseDetectors = [];

    /// <summary>When each photon came, in ticks of -TickTime. Without -TickTime, times with fractions are in seconds.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipelineByPropertyName = true)]
    public object Time { get; set; } = Array.Empty<long>();

    /// <summary>The number of each photon's detector.</summary>
    [Parameter(Mandatory = true, Position = 1, ValueFromPipelineByPropertyName = true)]
    public object Detector { get; set; } = Array.Empty<int>();

    /// <summary>What results call the stream. Several are called Name/1, Name/2 and so on.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string Name { get; set; } = "photons";

    /// <summary>The photons are one molecule's. -IsBurst:$false says that they are a whole recording. By default their brightness tells.</summary>
    [Parameter]
    public SwitchParameter IsBurst { get; set; }

    private protected override void Process()
    {
        (decimal[] times, decimal[] detectors) = (Numbers(Time, nameof(Time)), Numbers(Detector, nameof(Detector)));
        if (MyInvocation.ExpectingInput && times.Length == 1 && detectors.Length == 1)
        {
            looseTimes.Add(times[0]);
            looseDetectors.Add(detectors[0]);
        }
        else
        {
            lists.Add((times, detectors));
        }
    }

    private protected override void End()
    {
        if (looseTimes.Count > 0)
        {
            lists.Add(([.. looseTimes], [.. looseDetectors]));
        }

        bool hasFractions = lists.Any(list => list.Times.Any(time => !decimal.IsInteger(time)));
        double scale = hasFractions ? (TickTime ?? 1) / FineTick : 1;
        PhotonOptions options = hasFractions ? Options with { TickTime = FineTick } : Options;
        if (hasFractions && TickTime is null)
        {
            WriteWarning("The times have fractions, and were taken as seconds. If they are in another unit, give its seconds as -TickTime.");
        }

        for (int i = 0; i < lists.Count; i++)
        {
            string name = lists.Count == 1 ? Name : FormattableString.Invariant($"{Name}/{i + 1}");
            try
            {
                long[] ticks = Whole(lists[i].Times, scale, nameof(Time)), detectors = Whole(lists[i].Detectors, 1, nameof(Detector));
                var source = new PhotonSource(Stream.Null, name, name, options, Cancellation);
                Write(PhotonArrays.Read(source, ticks, detectors, IsBound(nameof(IsBurst)) ? IsBurst.IsPresent : null));
            }
            catch (VbDcmmException fault)
            {
                Report(fault, name);
            }
        }
    }

    /// <summary>Decimals, because a double would lose the last digits of a large count of ticks.</summary>
    private static decimal[] Numbers(object value, string parameter)
    {
        object?[] items = PipedRows.AsList(value) ?? [value];
        return Array.ConvertAll(items, item =>
        {
            string text = PipedRows.Cell(item);
            return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? number : throw new VbDcmmException(
                "InvalidNumber", $"-{parameter}", $"'{text}' is not a number.", "Give a number for every photon, with a point for decimals.");
        });
    }

    private static long[] Whole(decimal[] numbers, double scale, string parameter)
    {
        Setting.Require(numbers.All(number => Math.Abs((double)number) * scale < 1L << 61), parameter, "smaller numbers");
        return Array.ConvertAll(numbers, number => (long)Math.Round(number * (decimal)scale));
    }
}
