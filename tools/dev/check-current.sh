#!/bin/sh
# Runs R CMD check --as-cran on the tarball $1 with Debian unstable's R, packages and Rust.
set -e
. tools/dev/packages.sh

root=${MAXSPECTRUM_ROOTS:-/var/tmp}/maxspectrum-unstable
sh tools/dev/debian-root.sh "$root" unstable $check_packages cargo r-recommended r-cran-v8

rm -rf "$root/check"
mkdir -p "$root/check/out"
cp "$1" tools/dev/check.sh "$root/check"
status=0
sh tools/dev/in-root.sh "$root" sh -c 'cd /check && sh check.sh maxspectrum_*.tar.gz' \
  >out/check-current.log 2>&1 || status=$?
cat "$root/check/out/maxspectrum.Rcheck/00check.log" || cat out/check-current.log
exit $status
