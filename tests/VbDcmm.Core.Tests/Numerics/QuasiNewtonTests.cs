using VbDcmm.Numerics;

namespace VbDcmm.Tests.Numerics;

public class QuasiNewtonTests
{
    [Fact]
    public void It_follows_Rosenbrocks_valley_to_the_top_and_never_falls()
    {
        static Point At(double[] place)
        {
            (double x, double across) = (place[0], place[1] - (place[0] * place[0]));
            return new(place, -(100 * across * across) - ((1 - x) * (1 - x)), [(400 * x * across) + (2 * (1 - x)), -200 * across]);
        }

        var ascent = new QuasiNewton<Point>(At, At([-1.2, 1]));
        while (ascent.Gain > 1e-14 && ascent.Evaluations < 200)
        {
            double before = ascent.Current.Value;
            ascent.Step(noise: 0);
            Assert.True(ascent.Current.Value >= before);
        }

        Assert.All(ascent.Current.Position, coordinate => Assert.Equal(1, coordinate, 1e-5));
    }

    [Fact]
    public void A_thousand_unknowns_with_too_cautious_a_preconditioner_take_tens_of_steps()
    {
        var random = new SeededRandom(1);
        double[] top = [.. Enumerable.Range(0, 1001).Select(_ => random.NextDouble())];
        double[] curvatures = Array.ConvertAll(top, _ => Math.Pow(0.03, random.NextDouble()));
        Point At(double[] place)
        {
            double[] slopes = [.. place.Select((x, index) => curvatures[index] * (top[index] - x))];
            return new(place, -0.5 * slopes.Select((slope, index) => slope * slope / curvatures[index]).Sum(), slopes);
        }

        var ascent = new QuasiNewton<Point>(At, At(new double[top.Length]));
        while (ascent.Gain > 0 && ascent.Evaluations < 30)
        {
            ascent.Step(noise: 0);
        }

        Assert.All(ascent.Current.Position.Zip(top), pair => Assert.Equal(pair.Second, pair.First, 1e-3));
    }

    [Fact]
    public void It_steps_back_from_where_the_objective_cannot_be_computed()
    {
        static Point At(double[] place) => new(place, Math.Log(place[0]) - (20 * place[0]), [(1 / place[0]) - 20]);

        var ascent = new QuasiNewton<Point>(At, At([0.5]));
        while (ascent.Gain > 1e-14 && ascent.Evaluations < 100)
        {
            ascent.Step(noise: 0);
        }

        Assert.Equal(0.05, ascent.Current.Position[0], 1e-6);
    }

    private sealed record Point(double[] Position, double Value, double[] Gradient) : IAscentPoint
    {
        public double[] Information => Array.ConvertAll(Position, _ => 1.0);

        public double[] Precondition(double[] vector) => [.. vector];

        public double LongestStep(double[] direction) => 1 / direction.Max(Math.Abs);
    }
}
