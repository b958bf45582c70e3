name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  debian:
    strategy:
      fail-fast: false
      matrix:
        release: [12, 13]
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    container:
      image: debian:${{ matrix.release }}
      # The tests keep radio drivers in network namespaces of their own, which Docker's filters forbid.
      options: --init --security-opt seccomp=unconfined --security-opt apparmor=unconfined
    steps:
      - uses: actions/checkout@v4
      - run: ./test

  conda:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - name: Make the environment
        run: >-
          "$CONDA/bin/conda" create --yes --name uat --override-channels --channel conda-forge
          --file packaging/conda-run.txt --file packaging/conda-test.txt
      - run: '"$CONDA/bin/conda" run --name uat --no-capture-output ./test'

  arm:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: packaging/try-deb "$(packaging/build-deb arm64)"
      - run: benchmarks/phy/run processors
