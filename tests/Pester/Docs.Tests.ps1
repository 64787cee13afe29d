BeforeDiscovery {
    . $PSScriptRoot/Setup.ps1
    # KineticScheme and Photons run their own pages, and check the numbers. Help runs the examples that commands.md repeats.
    $runElsewhere = 'schemes.md', 'glycine.md', 'photons.md', 'commands.md'
    $withCommands = @('README.md') + (Get-ChildItem "$root/docs" -Filter *.md -Name).Where({ $_ -notin $runElsewhere }).ForEach({ "docs/$_" }) |
        Where-Object { Select-String -LiteralPath "$root/$_" -Pattern '^```powershell' -Quiet }
}
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    . $root/build/Manual.ps1
    $pages = @(Get-Item "$root/README.md") + (Get-ChildItem "$root/docs" -Filter *.md)

    function Get-Prose([string] $Path) { (Get-Content -LiteralPath $Path -Raw) -replace '(?s)```powershell.*?```' }

    function Get-Anchor([string] $Path) {
        ((Get-Content -LiteralPath $Path) -match '^#+ ' -replace '^#+ ' -replace '[^\w -]' -replace ' ', '-').ToLowerInvariant()
    }
}

Describe 'The manual' {
    It 'runs as printed in <_>' -ForEach $withCommands -Skip:$noShared {
        # Two of the five temperatures are enough.
        $code = (Get-PageCode $_).Replace('298, 301, 304, 307, 310', '298, 307')
        $folder = (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))).FullName
        # Clusters need all of H-DNA, and its two stages are quick.
        Copy-PageData $code $folder -Small:($_ -notin 'docs/validation.md', 'docs/landscape.md')
        if ($code -match 'selection\.csv') {
            # What the reader would have saved from the sorting page.
            $names = (Import-TimeTrace "$folder/data").Name
            @('Name,Keep,Label') + $names.ForEach({ "$_,True,fast" }) | Set-Content "$folder/selection.csv"
        }

        $output = @(Invoke-PageCode $code $folder)
        $output | Should -Not -BeNullOrEmpty
        foreach ($written in [regex]::Matches($code, '(?:Export-\w+|Show-TimeTrace|-OutputPath) ([\w./-]*[\w])(?=\s)')) {
            if ($written.Groups[1].Value -notlike '-*') { Join-Path $folder $written.Groups[1].Value | Should -Exist }
        }
    }

    It 'names only commands, parameters and build tasks that exist' {
        $commands = Get-Command -Module VbDcmm
        $others = (Get-Command "$root/build.ps1").Parameters.Keys + 'ExecutionPolicy', 'Infinity'
        $parameters = $commands.Parameters.Values.ForEach({ $_.Name; $_.Aliases }) + $others
        $studies = (Get-ChildItem "$root/examples").BaseName
        $tasks = (Get-ChildItem "$root/build/tasks").BaseName
        $faults = foreach ($page in $pages) {
            $text = Get-Prose $page
            [regex]::Matches($text, '(?<=`)[A-Z][a-z]+-[A-Z]\w+').Value | Where-Object { $_ -and $_ -notin $studies -and -not (Get-Command $_ -ErrorAction Ignore) }
            [regex]::Matches($text, '(?<=`-)[A-Z]\w+').Value | Where-Object { $_ -and $_ -notin $parameters }
            [regex]::Matches($text, '(?<=-Task )[A-Z][a-z]+').Value | Where-Object { $_ -and $_ -notin $tasks }
        }
        $faults | Should -BeNullOrEmpty
    }

    It 'links only to files and headings that exist' {
        $faults = foreach ($page in $pages) {
            foreach ($link in [regex]::Matches((Get-Prose $page), '\]\(([^)#:]*)(?:#([^)]*))?\)')) {
                $file, $heading = $link.Groups[1].Value, $link.Groups[2].Value
                $target = $file ? (Join-Path $page.DirectoryName $file) : $page.FullName
                if (-not (Test-Path -LiteralPath $target) -or ($heading -and $heading -notin (Get-Anchor $target))) { "$($page.Name): $link" }
            }
        }
        $faults | Should -BeNullOrEmpty
    }

    It 'has every page in its index, and every picture on a page' {
        $index = Get-Content "$root/docs/README.md" -Raw
        $pages.Name -ne 'README.md' | Where-Object { -not $index.Contains("]($_)") } | Should -BeNullOrEmpty
        $text = -join (Get-Content -LiteralPath $pages -Raw)
        Get-ChildItem "$root/docs/images" -Name | Where-Object { -not $text.Contains("images/$_)") } | Should -BeNullOrEmpty
    }

    It 'has a reference that says what the help says' {
        & "$root/build/tasks/Reference.ps1" -OutputPath "$TestDrive/commands.md"
        $stale = Compare-Object (Get-Content "$root/docs/commands.md") (Get-Content "$TestDrive/commands.md") -CaseSensitive
        $stale.InputObject | Should -BeNullOrEmpty -Because './build.ps1 -Task Reference should follow a change to the help'
        (Get-Content "$TestDrive/commands.md") -match '^## ' -replace '^## ' | Should -Be (Get-Command -Module VbDcmm).Name
    }
}
