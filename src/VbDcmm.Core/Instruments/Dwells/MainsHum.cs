using MathNet.Numerics.Statistics;

namespace VbDcmm.Instruments.Dwells;

/// <summary>Takes the mains' hum off a current before its levels are known. It is read from differences, among which steps are outliers.</summary>
internal static class MainsHum
{
    // The mains keeps its phase for about so many cycles. Differences span a tenth of one, so no harmonic up to the third is hidden.
    private const int Cycles = 25, LagsPerCycle = 10, Harmonics = 3, Rounds = 4;

    // Hum is taken off if the differences then shrink to this share. Those beyond so many times their median size are left out.
    private const double MostLeft = 0.9, Reach = 4;

    private static readonly double[] Frequencies = [50, 60];

    /// <summary>The signal without its hum, and the frequency; null if it has none that matters.</summary>
    public static (double[] Signal, double Frequency)? Remove(double[] signal, double frameTime)
    {
        (double[] Signal, double Frequency)? best = null;
        double least = MostLeft;
        foreach (double frequency in Frequencies)
        {
            double period = 1 / (frequency * frameTime);
            if (period < LagsPerCycle || signal.Length < Cycles * period)
            {
                continue;
            }

            int lag = (int)(period / LagsPerCycle), blocks = (int)(signal.Length / (Cycles * period));
            double[] cleaned = [.. signal];
            for (long block = 0; block < blocks; block++)
            {
                Clean(cleaned, (int)(block * signal.Length / blocks), (int)((block + 1) * signal.Length / blocks), 2 * Math.PI / period, lag);
            }

            double left = TypicalSize(cleaned, 0, signal.Length, lag) / TypicalSize(signal, 0, signal.Length, lag);
            (best, least) = left < least ? ((cleaned, frequency), left) : (best, least);
        }

        return best;
    }

    private static double TypicalSize(double[] signal, int start, int end, int lag)
    {
        int stride = 1 + (lag / LagsPerCycle);
        return Enumerable.Range(0, (end - start - lag) / stride).Select(i => start + (i * stride))
            .Select(t => Math.Abs(signal[t + lag] - signal[t])).Where(double.IsFinite).Median();
    }

    private static void Clean(double[] signal, int start, int end, double pace, int lag)
    {
        for (int harmonic = 1; harmonic <= Harmonics; harmonic++)
        {
            (double Sin, double Cos)[] wave = [.. Enumerable.Range(0, end - start).Select(t => Math.SinCos(harmonic * pace * t))];
            for (int round = 0; round < (harmonic == 1 ? Rounds : 1); round++)
            {
                double reach = Reach * TypicalSize(signal, start, end, lag), sine = 0, cosine = 0, norm = double.Epsilon;
                for (int t = 0; t + lag < wave.Length; t++)
                {
                    double change = signal[start + t + lag] - signal[start + t];
                    (double sin, double cos) = Math.Abs(change) < reach ? (wave[t + lag].Sin - wave[t].Sin, wave[t + lag].Cos - wave[t].Cos) : (0, 0);
                    sine += sin == 0 ? 0 : change * sin;
                    cosine += cos == 0 ? 0 : change * cos;
                    norm += ((sin * sin) + (cos * cos)) / 2;
                }

                for (int t = 0; t < wave.Length; t++)
                {
                    signal[start + t] -= ((sine * wave[t].Sin) + (cosine * wave[t].Cos)) / norm;
                }
            }
        }
    }
}
