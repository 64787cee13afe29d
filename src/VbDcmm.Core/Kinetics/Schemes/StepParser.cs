using System.Globalization;
using System.Text.RegularExpressions;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Kinetics.Schemes;

/// <summary>
/// Reads a step. Nothing in it is ever run.
/// <code>
/// step    = node arrow node { arrow node } [ ":" rate [ "," rate ] ]
/// rate    = factor { ("*" | "/") factor }
/// factor  = (number | name | "(" rate ")" | "exp(" sum ")") [ "^" [sign] number ]
/// sum     = [sign] term { sign term }, where a term is a rate with no exp, whose brackets may hold sums
/// </code>
/// </summary>
internal sealed partial class StepParser
{
    private const int LongestText = 1000, DeepestNesting = 16, MostTerms = 100;

    private readonly string text;
    private readonly Func<string, bool> isVariable;
    private int at, depth;

    private StepParser(string text, Func<string, bool> isVariable) => (this.text, this.isVariable) = (text, isVariable);

    public static List<WrittenStep> Parse(string text, Func<string, bool> isVariable) => text.Length <= LongestText
        ? new StepParser(text, isVariable).Step()
        : throw new VbDcmmException(
            "InvalidStep", "-Step", Invariant($"A step has more than {LongestText} characters."), "Give each step as its own text.");

    [GeneratedRegex(@"\G[\p{L}_][\p{L}\p{N}_]*")]
    private static partial Regex Name();

    // Biophysicists mark open states with a star or a prime, and number them.
    [GeneratedRegex(@"\G[\p{L}\p{N}_][\p{L}\p{N}_*'.]*")]
    private static partial Regex NodeName();

    [GeneratedRegex(@"\G(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"\G[eE][xX][pP]\s*\(")]
    private static partial Regex ExpOpening();

    private List<WrittenStep> Step()
    {
        List<WrittenStep> steps = [];
        string from = Node();
        int arrows = 0;
        for (; arrows == 0 || (SkipBlanks() < text.Length && text[at] != ':'); arrows++)
        {
            bool both = Take("<>") || Take("<->");
            if (!both && !Take(">") && !Take("->"))
            {
                throw arrows == 0
                    ? Fault("An arrow is needed here.", "Write > for one way, or <> for both.")
                    : Fault("A colon or an arrow is needed here.", "Write a step as 'A > B : k', and quote each step by itself.");
            }

            int start = SkipBlanks();
            string to = Node();
            if (to.Equals(from, StringComparison.OrdinalIgnoreCase))
            {
                throw Fault("The step leads from a node to itself.", "Name another node; the case of a name does not matter.", start);
            }

            steps.Add(new(from, to, null, ""));
            steps.AddRange(both ? [new(to, from, null, "")] : []);
            from = to;
        }

        return !Take(":") ? steps
            : arrows == 1 ? WithRates(steps)
            : throw Fault("It is not clear which arrow the rate is for.", "Give each arrow that has a rate as its own step.", at - 1);
    }

    private List<WrittenStep> WithRates(List<WrittenStep> steps)
    {
        (RateLaw Law, string Text) rate = (RateLaw.Of(""), "");
        for (int i = 0; i < steps.Count; i++)
        {
            if (i == 0 || Take(","))
            {
                int start = SkipBlanks();
                rate = (Rate(), text[start..at].Trim());
                if (!(rate.Law.Product.Factor > 0
                    && double.IsFinite(rate.Law.Product.Factor + rate.Law.Exponent.Sum(term => term.Factor))))
                {
                    throw Fault("The rate is not a finite number above 0.", "Mend its numbers. To forbid a step, leave it out.", start);
                }
            }

            steps[i] = steps[i] with { Rate = rate.Law, RateText = rate.Text };
        }

        return SkipBlanks() == text.Length ? steps : throw (text[at] switch
        {
            '+' or '-' => Fault("A rate cannot be a sum.", "For two routes between the same nodes, give two steps: their rates add."),
            ',' => Fault("There are more rates than directions.", "Write 'A <> B : forward, back', and decimals with a point."),
            _ => Fault("The rate ends before this.", "Join its parts with * or /."),
        });
    }

    private RateLaw Rate()
    {
        Descend();
        RateLaw rate = Factor();
        while (Take("*") || Take("/"))
        {
            int power = text[at - 1] == '*' ? 1 : -1;
            rate = rate.Times(Factor(), power);
        }

        depth--;
        return rate;
    }

    private RateLaw Factor()
    {
        RateLaw factor = Take(ExpOpening()) is not null ? new(Monomial.One, [.. Sum()])
            : Take("(") ? Closed(Rate())
            : new(NumberOrName(), []);
        return new RateLaw(Monomial.One, []).Times(factor, Power());
    }

    /// <summary>The terms of a sum within exp, multiplied out, up to its closing bracket.</summary>
    private List<Monomial> Sum()
    {
        Descend();
        List<Monomial> terms = [];
        while (Take("-") || Take("+") || terms.Count == 0)
        {
            int sign = text[at - 1] == '-' ? -1 : 1, start = SkipBlanks();
            List<Monomial> product = Multiply([new(sign, [])], power: 1);
            while (Take("*") || Take("/"))
            {
                product = Multiply(product, text[at - 1] == '*' ? 1 : -1);
            }

            product.ForEach(term => RequireOneParameter(term, start));
            terms.AddRange(product);
        }

        depth--;
        return Closed(terms);
    }

    /// <summary>A sum times a power of the next factor.</summary>
    private List<Monomial> Multiply(List<Monomial> sum, double power)
    {
        int start = SkipBlanks();
        List<Monomial> factor = Take("(") ? Sum() : [NumberOrName()];
        power *= Power();
        return factor.Count > 1 && power != 1
            ? throw Fault("A sum cannot divide, or have a power.", "Give the sum as a variable of its own, such as T in kelvin.", start)
            : sum.Count * factor.Count > MostTerms ? throw Fault("There are too many terms.", "Write the exponent as a plain sum.", start)
            : [.. sum.SelectMany(_ => factor, (left, right) => left.Times(right, power))];
    }

    private void RequireOneParameter(Monomial term, int start)
    {
        var parameters = term.Powers.FindAll(entry => !isVariable(entry.Name));
        if (parameters is not ([] or [(_, 1)]))
        {
            string names = string.Join(" and ", parameters.Select(entry => entry.Name));
            throw Fault(
                $"Within exp, a term may be multiplied by one parameter only, but this one depends on {names}.",
                "List the experiment's numbers in -Variable, and write constants such as kT as numbers.",
                start);
        }
    }

    private Monomial NumberOrName()
    {
        int start = SkipBlanks();
        if (Take(Number()) is { } number)
        {
            return new(double.Parse(number, CultureInfo.InvariantCulture), []);
        }

        string name = Take(Name()) ?? throw Fault("A number or a name is needed here.", "Write a rate as a product, such as 2 * kon * c.");
        return Take("(")
            ? throw Fault("The only function is exp, and it cannot hold another.", "Write the rate like k0 * exp(x * F).", start)
            : new(1, [(name, 1)]);
    }

    /// <summary>1 if none is written.</summary>
    private double Power()
    {
        if (!Take("^"))
        {
            return 1;
        }

        int sign = Take("-") ? -1 : 1;
        string power = Take(Number()) ?? throw Fault("A power must be a number.", "Write it like c^2.");
        return sign * double.Parse(power, CultureInfo.InvariantCulture);
    }

    private void Descend()
    {
        if (++depth > DeepestNesting)
        {
            throw Fault("There are too many brackets.", "Write the rate as a plain product.");
        }
    }

    private string Node() => Take(NodeName()) ?? throw Fault("The name of a node is needed here.", "Write a step as 'A > B : k'.");

    private T Closed<T>(T content) =>
        Take(")") ? content : throw Fault("A closing bracket is needed here.", "Close the bracket; a sum is allowed only within exp.");

    private bool Take(string token)
    {
        bool found = text.AsSpan(SkipBlanks()).StartsWith(token, StringComparison.Ordinal);
        at += found ? token.Length : 0;
        return found;
    }

    private string? Take(Regex pattern)
    {
        Match match = pattern.Match(text, SkipBlanks());
        at += match.Length;
        return match.Success ? match.Value : null;
    }

    private int SkipBlanks()
    {
        while (at < text.Length && char.IsWhiteSpace(text[at]))
        {
            at++;
        }

        return at;
    }

    // The host reflows an error's lines, so the mark stands within the text and not under it.
    private VbDcmmException Fault(string cause, string remedy, int? place = null) =>
        new("InvalidStep", Invariant($"'{text}', character {(place ?? at) + 1}"),
            $"{cause} See the mark: {text.Insert(place ?? at, "[HERE]")}.", remedy);
}
