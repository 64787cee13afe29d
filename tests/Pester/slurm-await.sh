#!/usr/bin/env bash
# Submits, waits until the queue is empty, and prints each job's state and exit code, the merge last.
# Arguments: submit.sh and its own.
set -euo pipefail
ids=$(bash "$@" | awk '{ print $2 }')
for _ in $(seq 1000); do sleep 0.3; [ -z "$(squeue -h)" ] && break; done
for id in $ids; do scontrol -o show job "$id"; done | sed -E 's/.* JobState=([A-Z]+) .* ExitCode=([0-9]+):.*/\1 \2/'
