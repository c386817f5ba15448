#!/bin/sh
# Runs a command in the chroot $1 with a clean environment. Its mounts are private to the
# command, so none outlives it.
exec unshare --mount sh -ec '
  mount --rbind /proc "$1/proc"
  mount --rbind /dev "$1/dev"
  root=$1
  shift
  exec chroot "$root" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin "$@"' sh "$@"
