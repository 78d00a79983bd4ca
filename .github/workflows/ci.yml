name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    name: Debian ${{ matrix.release }}
    strategy:
      fail-fast: false
      matrix:
        release: [12, 13]
    runs-on: ubuntu-latest
    container:
      image: debian:${{ matrix.release }}
      # Open MPI needs more shared memory than a container has, and the tests of killed runs need an init.
      options: --init --shm-size 1g
    timeout-minutes: 60
    env:
      CCACHE_DIR: /tmp/ccache
    steps:
      # Without git the checkout is no repository, and contrib/lint finds no files.
      - name: Install git
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends ca-certificates git
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: ${{ env.CCACHE_DIR }}
          key: ccache-${{ matrix.release }}-${{ github.sha }}
          restore-keys: ccache-${{ matrix.release }}-
      - run: .ci/run
