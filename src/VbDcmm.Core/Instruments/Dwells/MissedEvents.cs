using VbDcmm.Numerics;
using static VbDcmm.Numerics.Tape;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// The densities of apparent dwells when every sojourn shorter than the dead time is missed (Hawkes, Jalali and Colquhoun, 1990).
/// Time is counted in dead times. A matrix leads from the gateway by which a dwell starts to that by which the next one does.
/// </summary>
/// <remarks>
/// Dwells of up to three dead times are exact. Beyond, the usual asymptotic form needs the roots of a determinant, which are complex
/// or repeated in some schemes. Instead, the flux into other levels during the last dead time is held as a polynomial. That turns the
/// delay equation into a linear one with the same slow roots, for any scheme and any number of levels.
/// </remarks>
internal sealed class MissedEvents
{
    /// <summary>The number of Legendre polynomials that hold the last dead time's flux.</summary>
    private const int Order = 5;

    private readonly Tape tape;
    private readonly Gateways gateways;
    private readonly TapedMatrix generator;

    // From each gateway: the chance of each node of its level after a dead time without leaving that level.
    private readonly TapedMatrix survival;

    // From each gateway and polynomial: the flux into each node of another level, summed over the dead time with that polynomial as
    // weight.
    private readonly TapedMatrix returns;

    private TapedMatrix? equilibrium;

    /// <param name="tape">Records the algebra.</param>
    /// <param name="gateways">Of the scheme.</param>
    /// <param name="generator">Per dead time.</param>
    /// <param name="pieces">For each level, how many pieces of the <see cref="TimeGrid"/> are needed.</param>
    public MissedEvents(Tape tape, Gateways gateways, TapedMatrix generator, int[] pieces)
    {
        (this.tape, this.gateways, this.generator) = (tape, gateways, generator);
        int gates = gateways.Nodes.Length;
        survival = new(gates, generator.Columns);
        returns = new(gates * Order, generator.Columns);
        for (int level = 0; level < gateways.LevelCount; level++)
        {
            AddBriefSojourns(level);
        }

        Detected = tape.Product(survival, TapedMatrix.Of(generator.Columns, 1, (_, _) => 1));
        Levels = [.. Enumerable.Range(0, gateways.LevelCount).Select(level => Tabulate(level, pieces[level]))];
    }

    /// <summary>A column: the chance that a sojourn from each gateway outlasts the dead time.</summary>
    public TapedMatrix Detected { get; }

    /// <summary>A row: how often each gateway is entered from an apparent dwell on another level, for each apparent dwell.</summary>
    public TapedMatrix Equilibrium => equilibrium ??= Balance();

    public LevelDensity[] Levels { get; }

    private static int[] Polynomials(int[] gates) => [.. gates.SelectMany(gate => Range(gate * Order, Order))];

    /// <summary>The integral of one shifted Legendre polynomial times the slope of another, from 0 to 1.</summary>
    private static int Overlap(int plain, int sloped) => plain < sloped && (sloped - plain) % 2 == 1 ? 2 : 0;

    /// <summary>
    /// The slowest decay, by inverse iteration. It is taken out of the tables, which keeps their tails precise. It need not be exact.
    /// </summary>
    private static double Slowest(TapedMatrix inverse, int members)
    {
        const int Rounds = 32;
        TapedMatrix row = TapedMatrix.Of(1, inverse.Rows, (_, column) => column < members ? 1 : 0);
        double time = 1;
        for (int round = 0; round < Rounds; round++)
        {
            var next = new TapedMatrix(1, inverse.Rows);
            next.AddProduct(row, inverse, 1 / row.Norm());
            (row, time) = (next, next.Norm());
        }

        return 1 / time;
    }

    private TapedMatrix Balance()
    {
        int gates = gateways.Nodes.Length;
        var balance = tape.Product(Detected, TapedMatrix.Of(1, gates, (_, _) => 1));
        tape.Add(balance, Identity(gates));
        for (int level = 0; level < gateways.LevelCount; level++)
        {
            tape.Put(balance, gateways.Into[level], gateways.OutOf[level], Levels[level].Total, -1);
        }

        return tape.Product(TapedMatrix.Of(1, gates, (_, _) => 1), tape.Inverse(balance));
    }

    /// <summary>One exponential gives the integrals too (Van Loan, 1978).</summary>
    private void AddBriefSojourns(int level)
    {
        int[] members = gateways.Members[level], gates = gateways.Into[level], others = gateways.NodesOf(gateways.OutOf[level]);
        int held = gates.Length * Order;
        int[] inner = Range(held, members.Length);
        TapedMatrix system = TapedMatrix.Of(held + members.Length, held + members.Length, isConstant: false, cell: (row, column) =>
            row >= held ? 0
            : column >= held ? (members[column - held] == gateways.Nodes[gates[row / Order]] ? 1 : 0)
            : row / Order == column / Order ? -((2 * (column % Order)) + 1) * Overlap(column % Order, row % Order)
            : 0);
        tape.Put(system, inner, inner, tape.Take(generator, members, members));
        TapedMatrix step = tape.Add(tape.ExpMinusOne(system, 1), Identity(system.Rows));
        int[] entered = Array.ConvertAll(gateways.NodesOf(gates), node => held + Array.IndexOf(members, node));
        tape.Put(survival, gates, members, tape.Take(step, entered, inner));
        tape.Put(returns, Polynomials(gates), others,
            tape.Product(tape.Take(step, Range(0, held), inner), tape.Take(generator, members, others)));
    }

    private LevelDensity Tabulate(int level, int pieces)
    {
        int[] members = gateways.Members[level], gates = gateways.Into[level], others = gateways.OutOf[level];
        (TapedMatrix system, TapedMatrix outflow) = Linearize(level);
        TapedMatrix state = tape.Put(
            new(gates.Length, system.Rows), Range(0, gates.Length), Range(0, members.Length), tape.Take(survival, gates, members));
        TapedMatrix inverse = tape.Inverse(tape.Scaled(system, -1));
        TapedMatrix laterOutflow = tape.Product(inverse, outflow);
        TapedMatrix total = tape.Product(state, laterOutflow);
        double decay = Slowest(inverse, members.Length);
        TapedMatrix change = tape.ExpMinusOne(tape.Add(tape.Scaled(system, 1), Identity(system.Rows), decay), 1.0 / TimeGrid.Steps);
        List<TapedMatrix> densities = [.. Exact(level)];
        List<TapedMatrix> states = [];
        for (int piece = 0; piece < pieces; piece++)
        {
            change = piece < TimeGrid.ExactPieces ? change : tape.Doubled(change);
            states.Add(tape.Orbit(state, change, TimeGrid.Steps));
            state = LastOf(states[^1]);
            densities.AddRange(piece < TimeGrid.ExactPieces ? [] : [tape.Product(states[^1], outflow)]);
        }

        return new(decay, total, [.. densities], piece => tape.Product(states[piece], laterOutflow));
    }

    /// <summary>
    /// The linear equation of a row that holds the chance of each of the level's nodes, then the polynomials of the flux into each
    /// other gateway; and what gives the present flux from that row. The polynomials move by Galerkin's method.
    /// </summary>
    private (TapedMatrix System, TapedMatrix Outflow) Linearize(int level)
    {
        int[] members = gateways.Members[level], others = gateways.OutOf[level], targets = gateways.NodesOf(others);
        int own = members.Length, size = own + (others.Length * Order);
        int[] inner = Range(0, own), held = Range(own, size - own), columns = Range(0, others.Length);
        TapedMatrix outflow = tape.Put(new(size, others.Length), inner, columns, tape.Take(generator, members, targets));
        tape.Put(outflow, held, columns, tape.Take(returns, Polynomials(others), targets));
        TapedMatrix system = tape.Product(outflow, TapedMatrix.Of(others.Length, size, (gate, column) =>
            column >= own && (column - own) / Order == gate && (column - own) % Order is var degree
                ? ((2 * degree) + 1) * (degree % 2 == 0 ? 1 : -1) : 0));
        tape.Put(system, held, held, TapedMatrix.Of(held.Length, held.Length, (row, column) =>
            row / Order == column / Order ? ((2 * (column % Order)) + 1) * (Overlap(row % Order, column % Order) - 1) : 0));
        tape.Put(system, inner, inner, tape.Take(generator, members, members));
        tape.Put(system, held, inner, tape.Take(returns, Polynomials(others), members));
        return (system, outflow);
    }

    /// <summary>
    /// The method of steps. For one dead time no other level can be detected, and the chain runs free. In the next, what entered
    /// another level a dead time ago and stayed there is taken away. The row holds the chances now, then those a dead time ago.
    /// </summary>
    private TapedMatrix[] Exact(int level)
    {
        int n = generator.Rows;
        int[] now = Range(0, n), before = Range(n, n), gates = gateways.Into[level], others = gateways.OutOf[level];
        int[] rows = Range(0, gates.Length);
        var outflow = new TapedMatrix(2 * n, others.Length);
        for (int from = 0; from < gateways.LevelCount; from++)
        {
            int[] columns = [.. Range(0, others.Length).Where(column => gateways.LevelOf[gateways.Nodes[others[column]]] != from)];
            int[] targets = Array.ConvertAll(columns, column => gateways.Nodes[others[column]]);
            tape.Put(outflow, gateways.Members[from], columns, tape.Take(generator, gateways.Members[from], targets));
        }

        TapedMatrix system = tape.Put(tape.Put(new(2 * n, 2 * n), now, now, generator), before, before, generator);
        tape.Put(system, before, now, tape.Product(tape.Take(outflow, now, Range(0, others.Length)), tape.Take(survival, others, now)),
            -1);
        TapedMatrix change = tape.ExpMinusOne(system, 1.0 / TimeGrid.Steps);
        TapedMatrix start = tape.Take(survival, gates, now);
        TapedMatrix first = tape.Orbit(tape.Put(new(gates.Length, 2 * n), rows, now, start), change, TimeGrid.Steps);
        TapedMatrix second = tape.Orbit(tape.Put(LastOf(first), rows, before, start), change, TimeGrid.Steps);
        return [tape.Product(first, outflow), tape.Product(second, outflow)];
    }

    private TapedMatrix LastOf(TapedMatrix orbit) =>
        tape.Take(orbit, Range(orbit.Rows / TimeGrid.Points * TimeGrid.Steps, orbit.Rows / TimeGrid.Points), Range(0, orbit.Columns));
}

/// <summary>
/// The apparent dwells of one level. Rows are its gateways, and columns those of the other levels. A piece of a table holds such a
/// matrix for each of its points, one below the other.
/// </summary>
/// <param name="Decay">Tails, and densities beyond the exact pieces, are to be multiplied by exp(-Decay x time).</param>
/// <param name="Total">The density's integral over all times.</param>
/// <param name="Densities">The pieces of the density.</param>
/// <param name="Tail">Makes a piece of its integral from each time on.</param>
internal sealed record LevelDensity(double Decay, TapedMatrix Total, TapedMatrix[] Densities, Func<int, TapedMatrix> Tail);
