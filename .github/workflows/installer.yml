# Builds the Windows installer, unsigned, and keeps it with the run.
# Checked with actionlint. It has not yet run on GitHub.
name: Installer

on:
  workflow_call:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Install NSIS
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends nsis
      - name: Build
        # build.py checks the zip's SHA-256.
        run: |
          version=$(cd packaging && python -c 'import runtime; print(runtime.PYTHON_VERSION)')
          zip="python-$version-embed-amd64.zip"
          curl --fail --location --output "$RUNNER_TEMP/$zip" "https://www.python.org/ftp/python/$version/$zip"
          python packaging/build.py "$RUNNER_TEMP/$zip"
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: dist/*.exe
          if-no-files-found: error
