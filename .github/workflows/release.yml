name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An old Linux, so that the command runs with an old C library.
          - { runner: ubuntu-22.04, name: linux-x86_64 }
          - { runner: ubuntu-22.04-arm, name: linux-aarch64 }
          - { runner: macos-latest, name: macos-aarch64 }
          - { runner: windows-latest, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup update stable --no-self-update
      - run: cargo test --workspace --locked
      - name: Build the command, and run the main case
        env:
          PROGRAM: ringless${{ matrix.suffix }}
        run: |
          cargo build --release --locked
          "target/release/$PROGRAM" case burgers_legendre
          mkdir dist
          tar -czf "dist/ringless-${{ matrix.name }}.tar.gz" LICENSE-APACHE LICENSE-MIT -C target/release "$PROGRAM"
      - name: Build the wheel, and reconstruct with it
        run: |
          pip install maturin
          maturin build --release --locked --out dist
          pip install dist/*.whl
          python -c "import ringless; assert ringless.reconstruct([0] * 9 + [1] * 9, range(18)).jumps"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist

  explorer:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update && rustup target add wasm32-unknown-unknown
      - run: cargo run -p ringless-site -- public && tar -czf ringless-explorer.tar.gz public
      - uses: actions/upload-artifact@v4
        with:
          name: explorer
          path: ringless-explorer.tar.gz

  draft:
    if: github.ref_type == 'tag'
    needs: [build, explorer]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
