#!/bin/sh
# Tests and lints what differs from the commit $BASE, or else from where this branch left main.
set -e

base=${BASE:-$(git merge-base HEAD main 2>/dev/null || echo HEAD)}
changed=$(git diff --name-only --no-renames "$base" -- && git ls-files --others --exclude-standard)
touches() { echo "$changed" | grep -Eq "$1"; }

topics=$(Rscript tools/dev/related-tests.R $changed)
export MAXSPECTRUM_TOPICS="$topics"
export MAXSPECTRUM_CHANGED="$changed"

set --
if [ -n "$topics" ]; then set -- "install-quick test-topics"; fi
if touches '^src/rust/(core/|Cargo)'; then set -- "$@" test-rust; fi
if touches '^src/rust/|[.]rs$'; then set -- "$@" lint-rust; fi
if touches '^[.]lintr$'; then
  set -- "$@" lint-r
elif touches '[.]R(md)?$'; then
  set -- "$@" lint-changed
fi

if [ $# = 0 ]; then
  echo "No code differs from $(git rev-parse --short "$base"). Set BASE or FILTER to choose tests."
  exit 0
fi
sh tools/dev/stages.sh "$@"
if [ -n "$topics" ]; then cat out/logs/test-topics.log; fi
