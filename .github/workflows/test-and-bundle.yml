# This workflow has not yet run. Only its syntax has been checked, against GitHub's schema.
name: Test and bundle

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test-and-bundle:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Qt's system libraries
        if: runner.os == 'Linux'
        run: sudo "$(command -v python)" -B packaging/bootstrap.py system-libraries
      - name: Test
        run: python packaging/bootstrap.py test
      - name: Lint and check the wheel
        if: runner.os == 'Linux'
        run: |
          python packaging/bootstrap.py lint
          python packaging/bootstrap.py check-wheel
      - name: Build the bundle
        if: ${{ !cancelled() }}
        # An artifact loses its files' permissions and links unless they are in an archive.
        run: |
          python packaging/bootstrap.py bundle
          tar -czf "submod-$RUNNER_OS.tar.gz" -C dist .
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: submod-${{ runner.os }}
          path: submod-${{ runner.os }}.tar.gz
          if-no-files-found: error
