name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian, whose packages .ci/run installs. Ubuntu's chromium is a snap.
    container:
      image: node:20-bookworm
      # Tests end process trees, and something must reap the orphans.
      options: --init
    # The script takes about half an hour on two cores, and twice that on slow ones.
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to another user, and the hosts' tests install from it by a git URL.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci --no-audit --no-fund
      - run: npm test
