#!/usr/bin/env bash
# Runs shards as separate jobs, as a scheduler would, and compares their rows with one whole run's. Needs GNU parallel.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

compare() {
  node dist/cli.js "$@" --out "$scratch/whole.csv"
  parallel --will-cite -q node dist/cli.js "$@" --workers 1 --shard {}/5 --out "$scratch/part-{}.csv" ::: 1 2 3 4 5
  awk 'NR == 1 || FNR > 1' "$scratch"/part-?.csv | cmp - "$scratch/whole.csv"
}

compare sweep sir --samples 1003 --seed 4 --vary beta=0.1:1 --vary gamma=0.1:0.5
compare simulate sir --method tau --runs 23 --seed 4 --each --step 10
echo "The shards equal the whole."
