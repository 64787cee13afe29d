namespace VbDcmm.Formats;

/// <summary>The folders on a path that are not there yet. If a write makes them and then fails, they go again.</summary>
internal sealed class MissingFolders
{
    private readonly List<string> folders = [];

    public MissingFolders(string? folder)
    {
        for (; !string.IsNullOrEmpty(folder) && !Path.Exists(folder); folder = Path.GetDirectoryName(folder))
        {
            folders.Add(folder);
        }
    }

    public void RemoveIfEmpty()
    {
        try
        {
            foreach (string folder in folders.Where(Directory.Exists))
            {
                Directory.Delete(folder, recursive: false);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // It holds something, and so do those around it.
        }
    }
}
