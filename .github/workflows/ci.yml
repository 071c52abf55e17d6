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
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to another user, and the hosts' tests install from it by a git URL.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
