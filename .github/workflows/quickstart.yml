name: quickstart

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  quickstart:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: ./quickstart bench
      - run: ./quickstart check
        env:
          VERBOSE: 1 # show the logs of failed tests
