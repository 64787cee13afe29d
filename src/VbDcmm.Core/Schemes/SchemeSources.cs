using VbDcmm.Traces;

namespace VbDcmm.Schemes;

/// <summary>What can stand for a scheme.</summary>
internal static class SchemeSources
{
    /// <summary>A fit gives its scheme, with the fitted values as the guess.</summary>
    public static KineticScheme Of(object source) => source switch
    {
        KineticScheme scheme => scheme,
        SchemeFit fit => fit.Fitted(),
        _ => throw new VbDcmmException(
            "WrongInput", source as string ?? source.GetType().Name, "It is neither a scheme, nor a fit of a scheme or an ensemble.", "Make one with New-KineticScheme."),
    };
}
