BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'The manual' {
    It 'runs as printed in <_>' -ForEach 'README.md', 'docs/tutorial.md' {
        $code = [regex]::Matches((Get-Content "$root/$_" -Raw), '(?s)```powershell\n(.*?)```').ForEach({ $_.Groups[1].Value }) -join "`n"
        $code | Should -Match '^Import-Module ./VbDcmm.psd1'
        Push-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid)))
        try {
            $ErrorActionPreference = 'Stop'
            $output = & ([scriptblock]::Create($code.Replace('./VbDcmm.psd1', "'$root/VbDcmm.psd1'"))) 3>$null
            $output | Out-String | Should -Match 'landscape'
        }
        finally { Pop-Location }
    }

    It 'links only to files that exist, and the README to every page' {
        $pages = Get-ChildItem "$root/docs" -Filter *.md
        foreach ($page in $pages + (Get-Item "$root/README.md")) {
            foreach ($link in [regex]::Matches((Get-Content $page -Raw), '\]\(([^)#:]+)(#[^)]*)?\)')) {
                Join-Path $page.DirectoryName $link.Groups[1].Value | Should -Exist -Because "$($page.Name) links to it"
            }
        }
        $readme = Get-Content "$root/README.md" -Raw
        $pages.Name | Where-Object { -not $readme.Contains("(docs/$_)") } | Should -BeNullOrEmpty
    }
}
