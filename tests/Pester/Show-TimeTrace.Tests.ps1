BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $traces = New-SyntheticTrace -Count 3 -FrameCount 300 -Seed 1
    $selection = "$TestDrive/[my] selection.csv"
    @(
        [pscustomobject]@{ Name = $traces[0].Name; Keep = $true; Start = 50; End = 149; Label = 'fast' }
        [pscustomobject]@{ Name = $traces[1].Name; Keep = $false }
        [pscustomobject]@{ Name = $traces[2].Name; Keep = $true }
    ) | Export-Csv -LiteralPath $selection
}

Describe 'Show-TimeTrace' {
    It 'writes one page of traces or fits, and only once' {
        $page = $traces[0], ($traces[1] | Measure-VbDcmmEvidence -MaxStateCount 1) | Show-TimeTrace $TestDrive/sort.html -NoBrowser
        [regex]::Matches((Get-Content $page -Raw), '<script type="application/json" class="preview">').Count | Should -Be 2
        { $traces | Show-TimeTrace $page -NoBrowser } | Should -Throw -ErrorId 'FileExists,*'
    }

    It 'needs no path' {
        $page = $traces | Show-TimeTrace -NoBrowser
        $page | Should -Exist
        Remove-Item $page
    }

    It 'writes nothing under -WhatIf, nor over the selection' {
        $traces | Show-TimeTrace $TestDrive/not.html -WhatIf
        "$TestDrive/not.html" | Should -Not -Exist
        { $traces | Show-TimeTrace $selection -SelectionPath $selection -Force -NoBrowser } | Should -Throw
        (Import-Csv -LiteralPath $selection).Count | Should -Be 3
    }

    It 'names what it cannot show, and shows the rest' {
        $page = $traces[0], $traces[0], 'text' | Show-TimeTrace $TestDrive/some.html -NoBrowser -ErrorVariable faults -ErrorAction SilentlyContinue
        $page | Should -Exist
        $faults.Exception.ErrorId | Should -Be 'WrongInput', 'DuplicateName'
    }
}

Describe 'Select-TimeTrace' {
    It 'keeps, crops and labels' {
        $kept = $traces | Select-TimeTrace -SelectionPath $selection -WarningVariable doubts
        $kept.Name | Should -Be $traces[0, 2].Name
        "$($kept[0].FirstFrame) $($kept[0].Label)" | Should -Be '50 fast'
        @($kept[0].Signal) | Should -Be @(($traces[0] | Edit-TimeTrace -Start 50 -End 149).Signal)
        $doubts | Should -BeNullOrEmpty
        ($traces | Select-TimeTrace $selection -Label FAST).Name | Should -Be $traces[0].Name
    }

    It 'warns of a kept trace that does not come in, and refuses a missing file' {
        $null = $traces[0] | Select-TimeTrace $selection -WarningVariable doubts -WarningAction SilentlyContinue
        $doubts | Should -BeLike '1 kept trace(s)*'
        { $traces | Select-TimeTrace $TestDrive/none.csv } | Should -Throw -ErrorId 'PathNotFound,*'
    }
}
