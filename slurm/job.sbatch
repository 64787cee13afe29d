#!/usr/bin/env bash
#SBATCH --job-name=vbdcmm
#SBATCH --ntasks=1
# One shard if it runs in an array, or else the merge. submit.sh gives the arguments.
# Load PowerShell here if your cluster needs it, for example: module load powershell
set -eu

# PowerShells that start together can corrupt a cache that they share.
XDG_CACHE_HOME=$(mktemp -d)
export XDG_CACHE_HOME PSModuleAnalysisCachePath=$XDG_CACHE_HOME/ModuleAnalysisCache
trap 'rm -rf "$XDG_CACHE_HOME"' EXIT

# Unquoted, so that the command may have words of its own, as "dotnet pwsh" has.
${VBDCMM_PWSH:-pwsh} -NoProfile -NonInteractive -File "$@"
