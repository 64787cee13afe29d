@{
    Type    = 'VbDcmm.Analysis.AnalysisSummary'
    Columns = @(
        @{ Property = 'Verdict'; Width = 10; Left = $true }
        @{ Property = 'Adequate'; Width = 8; Left = $true }
        @{ Property = 'LevelCount'; Width = 10 }
        @{ Property = 'TraceCount'; Width = 10 }
        @{ Property = 'ErrorCount'; Width = 10 }
        @{ Property = 'ReportPath'; Width = 26; Left = $true }
        @{ Property = 'DisorderedCount'; Width = 15 }
    )
    Below   = '$_.Describe()'
}
