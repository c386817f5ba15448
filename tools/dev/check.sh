#!/bin/sh
# Runs R CMD check --as-cran on the tarball $1 without the network. Any note is a failure.
set -e

repository=$(pwd)/out/empty-repository
mkdir -p "$repository/src/contrib"
: >"$repository/src/contrib/PACKAGES"
echo "options(repos = c(CRAN = 'file://$repository'))" >out/Rprofile

# The build takes nothing from the checkout's, as on CRAN.
unset CARGO_TARGET_DIR
# CRAN limits the tarball, which dist.sh checks. It only remarks on an installed size over 5 MB.
export _R_CHECK_PKG_SIZES_THRESHOLD_=10
# A failure shows all the tests' output.
export _R_CHECK_TESTS_NLINES_=0
# R's default fonts for the manual need a gigabyte of TeX.
R_PROFILE_USER=$(pwd)/out/Rprofile R_RD4PDF=times,hyper \
  _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --output=out "$1"
grep -qx 'Status: OK' out/maxspectrum.Rcheck/00check.log
