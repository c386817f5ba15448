name: check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: rust:bookworm
    steps:
      - uses: actions/checkout@v6
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run
      - uses: actions/upload-artifact@v7
        with:
          name: tarball
          path: out/maxspectrum_*.tar.gz

  # Each platform checks the tarball that CRAN would get, so its crates are built offline.
  platforms:
    needs: test
    name: ${{ matrix.os }}, R ${{ matrix.r }}, Rust ${{ matrix.rust }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: windows-latest, r: release, rust: stable, targets: x86_64-pc-windows-gnu}
          - {os: macos-latest, r: release, rust: stable}
          - {os: ubuntu-latest, r: devel, rust: stable}
          - {os: ubuntu-latest, r: "4.2", rust: "1.78"}
    steps:
      - uses: actions/checkout@v6
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: ${{ matrix.rust }}
          targets: ${{ matrix.targets }}
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          r-version: ${{ matrix.r }}
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          extra-packages: any::rcmdcheck
          needs: check
      - uses: actions/download-artifact@v8
        with:
          name: tarball
          path: out
      - shell: Rscript {0}
        env:
          _R_CHECK_CRAN_INCOMING_: false
        run: |
          tarball <- Sys.glob("out/maxspectrum_*.tar.gz")
          rcmdcheck::rcmdcheck(tarball, args = c("--as-cran", "--no-manual"), error_on = "warning")
