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
/// factor  = (number | name | "(" rate ")" | "exp(" [sign] rate { sign rate } ")") [ "^" [sign] number ]
/// </code>
/// </summary>
internal sealed partial class StepParser
{
    private const int LongestText = 1000, DeepestNesting = 16;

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
                rate = (Rate(inExponent: false), text[start..at].Trim());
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

    private RateLaw Rate(bool inExponent)
    {
        if (++depth > DeepestNesting)
        {
            throw Fault("There are too many brackets.", "Write the rate as a plain product.");
        }

        RateLaw rate = Factor(inExponent);
        while (Take("*") || Take("/"))
        {
            int power = text[at - 1] == '*' ? 1 : -1;
            rate = rate.Times(Factor(inExponent), power);
        }

        depth--;
        return rate;
    }

    private RateLaw Factor(bool inExponent)
    {
        int start = SkipBlanks();
        RateLaw factor;
        if (Take("("))
        {
            factor = Rate(inExponent);
            Close();
        }
        else if (Take(Number()) is { } number)
        {
            factor = new(new(double.Parse(number, CultureInfo.InvariantCulture), []), []);
        }
        else
        {
            string name = Take(Name())
                ?? throw Fault("A number or a name is needed here.", "Write a rate as a product, such as 2 * kon * c.");
            factor = !Take("(") ? RateLaw.Of(name)
                : name.Equals("exp", StringComparison.OrdinalIgnoreCase) && !inExponent ? Exponential()
                : throw Fault("The only function is exp, and it cannot hold another.", "Write the rate like k0 * exp(x * F).", start);
        }

        if (!Take("^"))
        {
            return factor;
        }

        int sign = Take("-") ? -1 : 1;
        string power = Take(Number()) ?? throw Fault("A power must be a number.", "Write it like c^2.");
        return new RateLaw(Monomial.One, []).Times(factor, sign * double.Parse(power, CultureInfo.InvariantCulture));
    }

    private RateLaw Exponential()
    {
        List<Monomial> terms = [];
        while (Take("-") || Take("+") || terms.Count == 0)
        {
            int sign = text[at - 1] == '-' ? -1 : 1, start = SkipBlanks();
            Monomial term = Rate(inExponent: true).Product;
            var parameters = term.Powers.FindAll(entry => !isVariable(entry.Name));
            if (parameters is not ([] or [(_, 1)]))
            {
                string names = string.Join(" and ", parameters.Select(entry => entry.Name));
                throw Fault(
                    $"Within exp, a term may be multiplied by one parameter only, but this one depends on {names}.",
                    "List the experiment's numbers in -Variable, and write constants such as kT as numbers.",
                    start);
            }

            terms.Add(term with { Factor = sign * term.Factor });
        }

        Close();
        return new(Monomial.One, [.. terms]);
    }

    private string Node() => Take(NodeName()) ?? throw Fault("The name of a node is needed here.", "Write a step as 'A > B : k'.");

    private void Close()
    {
        if (!Take(")"))
        {
            throw Fault("A closing bracket is needed here.", "Close the bracket; a sum is allowed only directly within exp.");
        }
    }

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
