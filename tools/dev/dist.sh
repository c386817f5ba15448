#!/bin/sh
# Builds the source tarball in out/, with its vignettes and the crates that it needs.
set -e

Rscript tools/dev/credit-crates.R check

stage=out/stage/maxspectrum
rm -rf out/stage
mkdir -p "$stage"
git ls-files --cached --others --exclude-standard | tar cf - --ignore-failed-read -T - |
  tar xf - -C "$stage"

(
  cd "$stage/src/rust"
  # The crates that only the Rust tests use stay out.
  rm -r core/tests core/examples
  sed '/^\[dev-dependencies\]/,$d' core/Cargo.toml >core/Cargo.new
  mv core/Cargo.new core/Cargo.toml
  cargo vendor --quiet vendor >/dev/null
  for notice in ../../tools/dev/notices/*.txt; do
    for crate in vendor/"$(basename "$notice" .txt)"*; do cp "$notice" "$crate/LICENSE"; done
  done
  tar cf - --owner=0 --group=0 --sort=name vendor | xz -9 >vendor.tar.xz
  rm -r vendor
)

# The build starts from nothing, offline, with the bundled crates.
unset CARGO_TARGET_DIR
cd out
rm -rf built
R CMD build stage/maxspectrum
rm -r stage
for tarball in maxspectrum_*.tar.gz; do
  bytes=$(wc -c <"$tarball")
  echo "out/$tarball has $bytes bytes"
  [ "$bytes" -lt 5000000 ] || { echo "That is over CRAN's limit of 5 MB." >&2; exit 1; }
done
