# For a tag, builds the installer and the worked examples, and attaches them to a draft release.
# Checked with actionlint. It has not yet run on GitHub.
name: Release

on:
  push:
    tags: ["*"]

permissions:
  contents: read

jobs:
  installer:
    uses: ./.github/workflows/installer.yml

  examples:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Build
        run: |
          python -m pip install --constraint .ci/constraints.txt --editable .
          python workbooks/build.py
          python -m zipfile --create EQRES-XL-examples.zip workbooks/README*.md workbooks/{en,ja,inputs}
      - uses: actions/upload-artifact@v4
        with:
          name: examples
          path: EQRES-XL-examples.zip
          if-no-files-found: error

  publish:
    needs: [installer, examples]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag ./*.exe EQRES-XL-examples.zip
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
