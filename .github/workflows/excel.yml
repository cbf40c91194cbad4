# Installs Office and EQRES-XL on a Windows runner, and runs "eqres addin test" in Excel itself.
# Checked with actionlint. It has not yet run on GitHub.
#
# The Office licence is the repository owner's to settle before starting this. Nothing here activates Office.
# Others report that an unactivated Excel runs VBA but may refuse to save, which would fail the checks that save.
name: Test in Excel

on:
  workflow_dispatch:
    inputs:
      licensed:
        description: I have settled the licence to run Microsoft Office on this runner
        type: boolean
        default: false
      lang:
        description: Language of the add-in
        type: choice
        options: [ja, en]

permissions:
  contents: read

jobs:
  licence:
    runs-on: ubuntu-24.04
    steps:
      - if: ${{ !inputs.licensed }}
        run: |
          echo "::error::Settle the Office licence first, then start this again with the box ticked."
          exit 1

  installer:
    needs: licence
    uses: ./.github/workflows/installer.yml

  excel:
    needs: installer
    runs-on: windows-2022
    timeout-minutes: 120
    env:
      ADDIN_LANG: ${{ inputs.lang }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: installer
      - name: Install Office
        run: choco install office365business --yes --no-progress
      - name: Choose a printer, without which Excel counts no pages
        run: |
          Start-Service Spooler
          $printer = Get-CimInstance Win32_Printer -Filter "Name = 'Microsoft Print to PDF'"
          if ($printer) {
            Invoke-CimMethod -InputObject $printer -MethodName SetDefaultPrinter
          } else {
            Write-Output "::warning::This runner has no PDF printer, so the counts of pages may fail."
          }
      - name: Install EQRES-XL
        run: |
          $setup = Get-Item EQRES-XL-*-setup.exe
          $run = Start-Process $setup -ArgumentList "/S /LANG=$env:ADDIN_LANG /D=C:\eqres" -Wait -PassThru
          exit $run.ExitCode
      - name: Test in Excel
        timeout-minutes: 60
        run: C:\eqres\eqres.cmd addin test --lang en --out excel-test.txt
      - name: Run the doctor
        if: failure()
        run: C:\eqres\eqres.cmd doctor --lang en
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: excel-test
          path: excel-test.txt
