#!/bin/sh
# Tries the Rust code with another toolchain, from Debian and in a chroot. "oldest" builds it with
# the stated minimum version. "aarch64" runs the core's tests under qemu.
set -e

case $1 in
  oldest)
    suite=bullseye
    packages="cargo-web rustc-web gcc libc6-dev r-base-dev"
    # The tests' own crates need a newer Rust.
    command="rm -r core/tests && sed -i '/^.dev-dependencies/,\$d' core/Cargo.toml &&
      cargo build --offline --workspace && cargo test --offline -p maxspectrum-core --lib"
    ;;
  aarch64)
    suite=trixie
    packages="cargo gcc libc6-dev gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
      libstd-rust-dev:arm64"
    command="CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
      CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64 \
      cargo test --offline --release -p maxspectrum-core --target aarch64-unknown-linux-gnu"
    ;;
  *) echo "Give 'oldest' or 'aarch64'." >&2; exit 2 ;;
esac

root=${MAXSPECTRUM_ROOTS:-/var/tmp}/maxspectrum-$suite
sh tools/dev/debian-root.sh "$root" "$suite" $packages

rm -rf "$root/rust"
mkdir -p "$root/rust/.cargo"
tar cf - -C src/rust --exclude=target . | tar xf - -C "$root/rust"
(cd "$root/rust" && cargo vendor --locked vendor >config.toml 2>/dev/null && mv config.toml .cargo)
sh tools/dev/in-root.sh "$root" sh -ec "cd /rust; rustc --version; $command"
