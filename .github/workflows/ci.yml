name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          # Cargo cannot fetch from a shallow clone, which `cargo xtask packaging` has it do.
          fetch-depth: 0
      - run: bash .ci/run
