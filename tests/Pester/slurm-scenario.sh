#!/usr/bin/env bash
# Submits a job array, kills shard 2 midway, checks that nothing is merged, and submits again.
# Arguments: submit.sh and its own.
set -euo pipefail
output=$3
await() { for _ in $(seq 6000); do if "$@"; then return; fi; sleep 0.05; done; echo "Timed out: $*"; squeue; exit 1; }
midway() { [ -n "$(find "$output/shards/2" -name '*.journal' -size +50k 2>/dev/null)" ]; }
drained() { sleep 0.3; [ -z "$(squeue -h)" ]; }

array=$(bash "$@" | awk '$1 == "shards" { print $2 }')
await midway
scancel --signal=KILL --full "${array}_2"
await drained
[ ! -e "$output/shards/2/result.vbdcmm" ] || { echo "Shard 2 was not killed."; exit 1; }
[ ! -e "$output/traces.csv" ] || { echo "Three shards were merged."; exit 1; }

bash "$@"
await drained
[ -e "$output/traces.csv" ] || { tail "$output"/logs/*; exit 1; }
