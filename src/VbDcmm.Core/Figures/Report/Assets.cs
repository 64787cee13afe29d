namespace VbDcmm.Figures.Report;

/// <summary>The styles, scripts and markup that the pages are made of.</summary>
internal static class Assets
{
    /// <summary>A page up to its body. The policy lets it fetch nothing.</summary>
    public static string Head(string title, params string[] styles) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>{Html.Text(title)}</title>
        <style>
        {Text(styles)}</style>
        </head>
        <body>
        """;

    /// <summary>The end of a page, after its data: the viewer and the page's own scripts.</summary>
    public static string Foot(params string[] scripts) => $"<script>\n{Text(["common.js", "viewer.js", .. scripts])}</script>\n</body>\n</html>\n";

    public static string Text(params string[] names) => string.Concat(names.Select(name =>
    {
        using var reader = new StreamReader(typeof(Assets).Assembly.GetManifestResourceStream($"{typeof(Assets).Namespace}.Assets.{name}")!);
        return reader.ReadToEnd();
    }));
}
