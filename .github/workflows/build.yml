name: Test and build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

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
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      EFFORT: 4
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: bash .ci/run
      - if: runner.os != 'Linux'
        run: python scripts/project.py test

  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel>=3,<4"
      - run: python -m cibuildwheel --output-dir dist
        env:
          CIBW_BUILD: cp311-* cp312-* cp313-* cp314-*
          CIBW_SKIP: "*-musllinux_*"
          CIBW_ARCHS: native
          CIBW_MANYLINUX_X86_64_IMAGE: manylinux_2_34
          # A failed compilation still gives a wheel, so each is asked.
          CIBW_TEST_COMMAND: python -c "from explorer.core import COMPILED; assert COMPILED"
      - uses: actions/upload-artifact@v6
        with:
          name: wheels-${{ runner.os }}
          path: dist/*.whl
          if-no-files-found: error

  folder:
    strategy:
      fail-fast: false
      matrix:
        # A Linux folder needs a C library as new as that of the system that built it.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python scripts/project.py folder
      - run: python scripts/project.py check-folder
      # An artifact keeps neither links nor the permission to run, but a tar file does.
      - if: runner.os != 'Windows'
        run: tar -czf dist/feavl.tar.gz -C dist feavl
      - uses: actions/upload-artifact@v6
        with:
          name: feavl-${{ runner.os }}
          path: ${{ runner.os == 'Windows' && 'dist/feavl' || 'dist/feavl.tar.gz' }}
          if-no-files-found: error
