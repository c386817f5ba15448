#!/bin/sh
# Installs the Debian packages that a task lacks: build, test, site, bench, engines or torture.
set -e

. tools/dev/packages.sh

wanted=$build_packages
case $1 in
  test) wanted="$check_packages git mariadb-server postgresql $(r bench jsonlite lintr roxygen2)" ;;
  site) wanted=$(r pkgdown) ;;
  bench) wanted="python3-venv $(r powerlaw)" ;;
  engines) wanted="python3-venv default-jre-headless" ;;
  torture) wanted=valgrind ;;
esac

if ! command -v apt-get >/dev/null; then
  echo "No apt-get here, so make sure that you have the equivalents of:" $wanted
  exit 0
fi

missing=
for package in $wanted; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
    missing="$missing $package"
done

if [ -n "$missing" ]; then
  [ "$(id -u)" = 0 ] && sudo= || sudo=sudo
  echo "Installing$missing"
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends $missing >/dev/null
fi

if [ "$1" = test ] && ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
  rustup component add rustfmt clippy
fi
