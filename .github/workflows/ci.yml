name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # Format, lint, type checks and every test. Ubuntu 24.04 has Redis 7.0.15, one of the oracles.
  full:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: |
            25
            21
            17
          cache: maven
      - uses: mamba-org/setup-micromamba@v2
      - run: JAVA17_HOME="$JAVA_HOME_17_X64" JAVA21_HOME="$JAVA_HOME_21_X64" JAVA25_HOME="$JAVA_HOME_25_X64" .ci/run

  platforms:
    name: ${{ matrix.platform.os }}, ${{ matrix.platform.backend }}, JDK ${{ matrix.jdk }}
    runs-on: ${{ matrix.platform.os }}
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        jdk: [17, 21, 25]
        platform:
          - { os: ubuntu-24.04, backend: epoll }
          - { os: ubuntu-24.04-arm, backend: epoll }
          - { os: macos-latest, backend: kqueue }
          - { os: windows-latest, backend: select }
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: ${{ matrix.jdk }}
          cache: maven
      - if: runner.os == 'Linux'
        run: >
          sudo apt-get update -q &&
          sudo apt-get install -qy redis-server redis-tools redis-sentinel nutcracker prometheus-redis-exporter
      - if: runner.os == 'Linux' && runner.arch == 'X64'
        uses: mamba-org/setup-micromamba@v2
      - if: runner.os == 'Linux' && runner.arch == 'X64'
        run: bin/install-oracles
      # The oracles are those for x86-64 Linux, so elsewhere the tests that need them may be skipped.
      - run: >
          CI=${{ runner.os == 'Linux' && runner.arch == 'X64' }}
          mvn -B -ntp -Dquick -Daevum.expectedBackend=${{ matrix.platform.backend }} verify
