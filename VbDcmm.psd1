@{
    RootModule           = 'VbDcmm.psm1'
    ModuleVersion        = '0.1.0'
    GUID                 = 'de23b992-5962-4119-b443-5e9540130c12'
    Author               = 'The VbDcmm authors'
    Copyright            = '(c) 2026 The VbDcmm authors. MIT licence.'
    Description          = 'Finds dynamic disorder in single-molecule time traces: levels, hidden states, rates and the energy landscape.'
    PowerShellVersion    = '7.4'
    CompatiblePSEditions = @('Core')
    FormatsToProcess     = @('bin/VbDcmm.Format.ps1xml')
    FunctionsToExport    = @()
    AliasesToExport      = @()
    VariablesToExport    = @()
    CmdletsToExport      = @(
        'Compare-VbDcmmCondition'
        'ConvertTo-DwellList'
        'ConvertTo-PhotonStream'
        'ConvertTo-TimeTrace'
        'Edit-TimeTrace'
        'Export-TimeTrace'
        'Export-VbDcmmFigure'
        'Export-VbDcmmReport'
        'Export-VbDcmmResult'
        'Find-KineticScheme'
        'Find-PhotonBurst'
        'Get-DwellTime'
        'Get-EnergyLandscape'
        'Get-HiddenState'
        'Get-KineticArrow'
        'Get-KineticRate'
        'Get-Photon'
        'Get-TraceFrame'
        'Group-KineticArrow'
        'Import-PhotonStream'
        'Import-DwellList'
        'Import-TimeTrace'
        'Import-VbDcmmResult'
        'Invoke-HmmFilter'
        'Invoke-VbDcmm'
        'Measure-DwellGroup'
        'Measure-DwellTime'
        'Measure-KineticScheme'
        'Measure-TimeTrace'
        'Measure-VbDcmmEnsemble'
        'Measure-VbDcmmEvidence'
        'New-KineticScheme'
        'New-SyntheticTrace'
        'Select-TimeTrace'
        'Show-TimeTrace'
        'Test-DynamicDisorder'
        'Test-VbDcmmModel'
    )
    PrivateData          = @{
        PSData = @{
            Tags = @('single-molecule', 'FRET', 'HMM', 'kinetics', 'biophysics', 'Windows', 'Linux', 'MacOS')
        }
    }
}
