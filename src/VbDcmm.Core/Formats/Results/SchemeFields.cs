using VbDcmm.Kinetics.Schemes;

namespace VbDcmm.Formats.Results;

/// <summary>A scheme is stored as it is written, and read by the same grammar.</summary>
internal static class SchemeFields
{
    public static void Write(FieldWriter fields, KineticScheme scheme) => fields
        .Put("name", scheme.Name).Put("steps", scheme.Steps).Put("nodes", scheme.Nodes).Put("nodeLevels", scheme.NodeLevels)
        .Put("variableNames", scheme.Variables).Put("parameters", scheme.Parameters)
        .Put("guess", () => { fields.PutVariables(scheme.Guess); })
        .Put("fixed", () => { fields.PutVariables(scheme.Fixed); })
        .Put("reversible", scheme.Reversible).Put("warnings", scheme.Warnings);

    public static KineticScheme Read(FieldReader fields)
    {
        string[] nodes = fields.Get<string[]>("nodes");
        KineticScheme scheme = new SchemeDraft(fields.Get<string[]>("steps"))
        {
            Name = fields.Get<string>("name"),
            Levels = SchemeDraft.Table(nodes, fields.Get<double[]>("nodeLevels")),
            Variables = fields.Get<string[]>("variableNames"),
            Guess = TraceFields.Variables(fields.Get<FieldReader>("guess")),
            Fixed = TraceFields.Variables(fields.Get<FieldReader>("fixed")),
            Reversible = fields.Get<bool>("reversible"),
        }.Build();
        FieldReader.Require(
            scheme.Nodes.SequenceEqual(nodes) && scheme.Parameters.SequenceEqual(fields.Get<string[]>("parameters")),
            "a scheme's steps do not give its nodes and parameters");
        return scheme with { Warnings = fields.List<string>("warnings") };
    }
}
