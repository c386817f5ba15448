#!/bin/sh
# Runs make's targets in two lanes, with their logs in out/logs. Each argument is a chain of targets
# that stops at its first failure. The first chain should be the longest: the others take turns
# beside it, at a lower priority.
set -e

logs=out/logs

if [ "$1" = --chain ]; then
  priority=$2
  shift 2
  made="-o setup"
  for target in "$@"; do
    echo "$target started"
    start=$(date +%s)
    if nice -n "$priority" make --no-print-directory $made "$target" >"$logs/$target.log" 2>&1; then
      echo "$target passed in $(($(date +%s) - start)) s"
    else
      echo "$target FAILED in $(($(date +%s) - start)) s: see $logs/$target.log"
      echo "$target" >>"$logs/failed"
      exit 1
    fi
    made="$made -o $target"
  done
  exit 0
fi

rm -rf "$logs"
mkdir -p "$logs"
status=0
priority=0
for chain in "$@"; do
  echo "$priority $chain"
  priority=5
done | xargs -L 1 -P 2 sh "$0" --chain || status=1

if [ -f "$logs/failed" ]; then
  while read -r target; do
    printf '\n======== %s ========\n' "$target"
    cat "$logs/$target.log"
  done <"$logs/failed"
  printf '\nFailed: %s\n' "$(paste -sd ' ' "$logs/failed")"
fi
exit $status
