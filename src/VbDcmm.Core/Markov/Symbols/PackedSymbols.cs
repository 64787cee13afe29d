using System.Runtime.CompilerServices;

namespace VbDcmm.Markov.Symbols;

/// <summary>
/// A sequence of symbols, shortened by byte-pair encoding: its commonest pair becomes a new symbol, again and again. The matrix of
/// such a symbol is the product of its two halves' matrices, so a pass takes far fewer steps (Sand et al., BMC Bioinformatics 14:339).
/// </summary>
/// <param name="AlphabetSize">The symbols that the sequence had at first.</param>
/// <param name="Pairs">The halves of each further symbol, and the places that it took.</param>
/// <param name="Sequence">The shortened sequence.</param>
internal sealed record PackedSymbols(int AlphabetSize, (byte First, byte Second, int Uses)[] Pairs, byte[] Sequence)
{
    private const int MostSymbols = 128;

    // A product of two matrices costs a step for each row, so a rarer pair would cost more than it saves.
    private const int FewestUses = 12;

    public int SymbolCount => AlphabetSize + Pairs.Length;

    public static PackedSymbols Of(ReadOnlySpan<byte> symbols, int alphabetSize)
    {
        List<(byte, byte, int)> pairs = [];
        Span<byte> sequence = symbols.ToArray();
        for (int next = alphabetSize; next < MostSymbols; next++)
        {
            (byte first, byte second, int uses) = CommonestPair(sequence, next);
            if (uses < FewestUses)
            {
                break;
            }

            int before = sequence.Length;
            sequence = Replace(sequence, first, second, (byte)next);
            pairs.Add((first, second, before - sequence.Length));
        }

        return new(alphabetSize, [.. pairs], sequence.ToArray());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (byte First, byte Second, int Uses) CommonestPair(ReadOnlySpan<byte> sequence, int symbolCount)
    {
        int[] counts = new int[symbolCount * symbolCount];
        for (int t = 1, last = -1; t < sequence.Length; t++)
        {
            // In a run of one symbol, only every other pair can be replaced.
            int pair = (sequence[t - 1] * symbolCount) + sequence[t];
            counts[pair] += pair == last ? 0 : 1;
            last = pair == last ? -1 : pair;
        }

        int uses = counts.Max();
        (int first, int second) = Math.DivRem(Array.IndexOf(counts, uses), symbolCount);
        return ((byte)first, (byte)second, uses);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<byte> Replace(Span<byte> sequence, byte first, byte second, byte symbol)
    {
        int length = 0;
        for (int t = 0; t < sequence.Length; t++)
        {
            bool isPair = sequence[t] == first && t + 1 < sequence.Length && sequence[t + 1] == second;
            sequence[length++] = isPair ? symbol : sequence[t];
            t += isPair ? 1 : 0;
        }

        return sequence[..length];
    }
}
