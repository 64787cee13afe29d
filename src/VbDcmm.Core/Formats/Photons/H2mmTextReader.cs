using System.Globalization;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>H2MM's text: two lines of whole numbers a burst, first the times in ticks and then the detectors.</summary>
internal sealed class H2mmTextReader(PhotonSource source, TextReader text)
{
    // Far above any clock, and low enough that no difference overflows.
    private const long MostTicks = 1L << 61;

    // What tells bursts from a small table of whole numbers: this many photons in the first, and few detectors.
    private const int LeastRecognisedPhotons = 5, MostRecognisedDetector = 7;

    private readonly char[] buffer = new char[1 << 14];
    private readonly char[] word = new char[40];
    private int filled, next;
    private long line;

    /// <summary>Whether the first two bursts look like nothing else.</summary>
    public bool Recognises()
    {
        List<long> times = [], detectors = [];
        for (int burst = 0; burst < 2 && ReadBurst(times, detectors, burst); burst++)
        {
            bool even = times.Zip(times.Skip(1), (earlier, later) => later - earlier).Distinct().Count() <= 1;
            if (detectors.Max() > MostRecognisedDetector || (burst == 0 && (even || times.Count < LeastRecognisedPhotons)))
            {
                return false;
            }
        }

        return line > 1;
    }

    public List<PhotonStream> Read()
    {
        // A photon takes two digits and two separators at least.
        var photons = new PhotonCollector(source, new(), (source.Bytes.Length / 4) + 1);
        List<long> times = [], detectors = [];
        for (int burst = 0; ReadBurst(times, detectors, burst); burst++)
        {
            for (int photon = 0; photon < times.Count; photon++)
            {
                photons.Add(times[photon], detectors[photon]);
            }

            photons.EndBurst();
        }

        return photons.Finish(source.Name, []);
    }

    private bool ReadBurst(List<long> times, List<long> detectors, int burst)
    {
        VbDcmmException Fault(string cause) => burst == 0 ? source.Unknown($"It is no list of bursts. {cause}") : source.Damaged(cause, line);
        if (!ReadLine(times, Fault))
        {
            return false;
        }

        for (int photon = 1; photon < times.Count; photon++)
        {
            if (times[photon] < times[photon - 1])
            {
                throw Fault(Invariant($"The times of burst {burst + 1} run backwards at its photon {photon + 1}."));
            }
        }

        ReadLine(detectors, Fault);
        return detectors.Count != times.Count ? throw Fault(Invariant($"Burst {burst + 1} has {times.Count} times but {detectors.Count} detectors."))
            : detectors.Max() > byte.MaxValue ? throw Fault(Invariant($"Burst {burst + 1} has a detector {detectors.Max()}."))
            : true;
    }

    /// <summary>The numbers of the next line that has any. False at the end of the file.</summary>
    private bool ReadLine(List<long> numbers, Func<string, VbDcmmException> fault)
    {
        numbers.Clear();
        for (int letter = 0; numbers.Count == 0 && letter >= 0 && Peek() >= 0;)
        {
            line++;
            int length = 0;
            do
            {
                letter = Peek();
                next++;
                if (letter is not (-1 or ' ' or '\t' or ',' or '\r' or '\n'))
                {
                    word[length < word.Length ? length++ : throw fault("It has something that is no whole number.")] = (char)letter;
                }
                else if (length > 0)
                {
                    numbers.Add(Parse(word.AsSpan(0, length)) ?? throw fault("It has something that is no whole number."));
                    length = 0;
                }
            }
            while (letter is not (-1 or '\n') && !(letter == '\r' && Peek() != '\n'));
        }

        return numbers.Count > 0;
    }

    /// <summary>NumPy and MATLAB write whole numbers as 1.276e+07 unless told otherwise.</summary>
    private static long? Parse(ReadOnlySpan<char> digits) =>
        long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long whole) ? (whole <= MostTicks ? whole : null)
        : double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double real) && real is >= 0 and <= MostTicks
            && double.IsInteger(real) ? (long)real
        : null;

    private int Peek()
    {
        if (next >= filled)
        {
            source.Cancellation.ThrowIfCancellationRequested();
            (filled, next) = (text.Read(buffer), 0);
        }

        return next < filled ? buffer[next] : -1;
    }
}
