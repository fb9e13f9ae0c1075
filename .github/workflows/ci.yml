# Checked with actionlint, but never run.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - if: runner.os == 'Linux'
        run: bash .ci/run
      - if: runner.os != 'Linux'
        run: npm test

  electron:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      # The smoke test then fails where it would be skipped.
      NOTCHBENCH_REQUIRE_ELECTRON: 1
      CSC_IDENTITY_AUTO_DISCOVERY: false
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npx install-electron
      - name: Smoke test in real Electron, on a virtual display
        if: runner.os == 'Linux'
        run: |
          # Ubuntu forbids the user namespaces that Electron's sandbox would use, so it needs its setuid helper.
          sudo chown root node_modules/electron/dist/chrome-sandbox
          sudo chmod 4755 node_modules/electron/dist/chrome-sandbox
          xvfb-run --auto-servernum npm test -- test/package/electron -t 'real Electron'
      - name: Smoke test in real Electron
        if: runner.os != 'Linux'
        run: npm test -- test/package/electron -t 'real Electron'
      - name: Build the installers
        run: npm run dist
      - uses: actions/upload-artifact@v4
        with:
          name: installers-${{ runner.os }}
          path: release/notchbench-*
          if-no-files-found: error

  bare-machine:
    strategy:
      fail-fast: false
      matrix:
        # Node 20 and 22 come with npm 10, and 24 with npm 11. 22.13 is the last 22 that must hand over.
        node: ["20", "22.13", "24"]
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      # Installing from a git URL needs a branch, and a pull request is checked out without one.
      - run: git switch --force-create tested
      - run: NOTCHBENCH_INSTALL_NODE="$(command -v node)" npm test -- test/package/install
