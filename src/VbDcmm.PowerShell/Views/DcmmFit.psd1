@{
    Type    = 'VbDcmm.Results.Molecules.DcmmFit'
    Columns = @(
        @{ Property = 'Name'; Width = 25; Left = $true }
        @{ Property = 'ModelSize'; Width = 9 }
        @{ Property = 'StateCount'; Width = 10 }
        @{ Property = 'SwitchCount'; Width = 11 }
        @{ Property = 'EvidenceGain'; Width = 12; Format = 'F1' }
        @{ Property = 'Reliable'; Width = 8 }
        @{ Property = 'Evidence'; Width = 10; Format = 'F1' }
        @{ Property = 'DTotal'; Width = 6; Format = 'F1' }
    )
}
