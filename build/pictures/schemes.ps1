# The pictures of docs/schemes.md and docs/glycine.md, from the commands that those pages print.
function Get-PageFit([string] $Page) {
    if (-not $made.ContainsKey($Page)) {
        $blocks = [regex]::Matches((Get-Content -LiteralPath (Get-RepositoryPath "docs/$Page.md") -Raw), '(?s)```powershell\n(.*?)```')
        $code = $blocks.ForEach({ $_.Groups[1].Value -split "`n" }) -notmatch 'Export-' -join "`n"
        if ($Page -eq 'glycine') { Push-Location -LiteralPath (Get-DataPath instruments/glycine) } else { Push-Location }
        try { $null = . ([scriptblock]::Create($code)) } finally { Pop-Location }
        $made[$Page] = $fit
    }
    $made[$Page]
}

Add-Figure scheme.png { Get-PageFit schemes } @{ Width = 110; NoNotes = $true }
Add-Figure scheme-rates.png { Get-PageFit schemes } @{ Kind = 'RateDependence'; XLabel = 'Ligand (M)'; NoNotes = $true }
Add-Figure glycine-scheme.png { Get-PageFit glycine } @{ Width = 150; LevelName = 'Shut', 'Open' }
Add-Figure glycine-dwells.png { Get-PageFit glycine } @{ Kind = 'DwellTime'; Width = 260; LevelName = 'shut', 'open'; NoNotes = $true }
