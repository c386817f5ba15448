#!/bin/sh
# Keeps an up-to-date Debian system of the suite $2 in the folder $1, with the packages that
# follow. It uses the mirror that this machine's apt uses. Needs root.
set -e

root=$1
suite=$2
shift 2

if [ ! -f "$root/.complete" ]; then
  apt-get update -qq
  # An old keyring lacks the keys that sign newer suites.
  apt-get install -y -qq --no-install-recommends debootstrap debian-archive-keyring >/dev/null
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
  echo "Setting up Debian $suite in $root"
  rm -rf --one-file-system "$root"
  debootstrap --variant=minbase "$suite" "$root" "$mirror" >"$root.log" 2>&1 ||
    { tail "$root.log" >&2; exit 1; }
  printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
  chmod +x "$root/usr/sbin/policy-rc.d"
  touch "$root/.complete"
fi

cp /etc/resolv.conf /etc/hosts "$root/etc/"
apt-config dump | grep -i '^Acquire::.*Proxy' >"$root/etc/apt/apt.conf.d/proxy" || true
# Unstable's index expires after a week, and a snapshot mirror is older. Signatures are still checked.
echo 'Acquire::Check-Valid-Until "false";' >"$root/etc/apt/apt.conf.d/snapshot"
sh tools/dev/in-root.sh "$root" sh -ec '
  export DEBIAN_FRONTEND=noninteractive
  case "$*" in *:arm64*) dpkg --add-architecture arm64 ;; esac
  apt-get update -qq
  apt-get dist-upgrade -y -qq >/dev/null
  apt-get install -y -qq --no-install-recommends "$@" >/dev/null
  apt-get clean' sh "$@"
