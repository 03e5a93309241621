# Builds each download on its own platform, installs it, and runs the installed copy's self-test.
name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]
  pull_request:
    paths: ["installer/**", "pyproject.toml", "run.py", ".github/workflows/installers.yml"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs on no older C library than it was built with.
        os: [windows-2025, macos-26, ubuntu-24.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      HAS_CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE != '' && github.event_name != 'pull_request' }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"

      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - name: Install Qt's system libraries and a virtual screen
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes xvfb fonts-dejavu-core libegl1 libgl1 libdbus-1-3 \
            libfontconfig1 libglib2.0-0t64 libxkbcommon0 libxkbcommon-x11-0 libx11-xcb1 \
            libxcb-{cursor0,icccm4,image0,keysyms1,randr0,render-util0,shape0,sync1,xfixes0,xkb1}

      - name: Load Apple's credentials
        if: runner.os == 'macOS' && env.HAS_CERTIFICATE == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          CERTIFICATE_PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
          IDENTITY: ${{ secrets.MACOS_SIGNING_IDENTITY }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
          APPLE_APP_PASSWORD: ${{ secrets.APPLE_APP_PASSWORD }}
        run: |
          keychain=$RUNNER_TEMP/signing.keychain-db
          password=$(uuidgen)
          security create-keychain -p "$password" "$keychain"
          security set-keychain-settings -lut 7200 "$keychain"
          security unlock-keychain -p "$password" "$keychain"
          base64 --decode <<<"$CERTIFICATE" >"$RUNNER_TEMP/signing.p12"
          security import "$RUNNER_TEMP/signing.p12" -k "$keychain" -P "$CERTIFICATE_PASSWORD" \
            -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -k "$password" "$keychain"
          security list-keychains -d user -s "$keychain"
          echo "MACOS_SIGNING_IDENTITY=$IDENTITY" >>"$GITHUB_ENV"
          if [ -n "$APPLE_ID" ]; then
            xcrun notarytool store-credentials isogui --keychain "$keychain" \
              --apple-id "$APPLE_ID" --team-id "$APPLE_TEAM_ID" --password "$APPLE_APP_PASSWORD"
            echo "MACOS_NOTARY_PROFILE=isogui" >>"$GITHUB_ENV"
            echo "MACOS_NOTARY_KEYCHAIN=$keychain" >>"$GITHUB_ENV"
          fi

      - run: python run.py installer

      - name: Install, self-test and uninstall (Windows)
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\isogui"
          function Invoke-Program($program, $arguments) {
            $status = (Start-Process $program $arguments -Wait -PassThru).ExitCode
            if ($status -ne 0) { throw "$program $arguments ended with status $status" }
          }
          Invoke-Program (Get-Item dist\*-setup.exe).FullName /S
          & "$folder\isogui.com" self-test
          if ($LASTEXITCODE -ne 0) { exit 1 }
          Invoke-Program "$folder\isogui.exe" self-test
          Invoke-Program "$folder\uninstall.exe" /S
          if (Test-Path "$folder\isogui.exe") { throw "The uninstaller left the program behind" }

      - name: Install and self-test (macOS)
        if: runner.os == 'macOS'
        run: |
          # hdiutil fails while the system's scanner holds the volume.
          retry() { for pause in 5 15 45; do "$@" && return; sleep "$pause"; done; "$@"; }
          retry hdiutil attach dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/isogui.app" /Applications/isogui.app
          retry hdiutil detach "$RUNNER_TEMP/image"
          cd "$RUNNER_TEMP"
          plutil -lint /Applications/isogui.app/Contents/Info.plist
          /Applications/isogui.app/Contents/MacOS/isogui self-test

      - name: Install and self-test (Linux)
        if: runner.os == 'Linux'
        run: |
          tar -xzf dist/*.tar.gz -C "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"/isogui-*
          ./add-to-menu.sh
          xvfb-run --auto-servernum ./isogui self-test

      - uses: actions/upload-artifact@v7
        with:
          name: isogui-${{ runner.os }}
          path: dist/*
          compression-level: 0
          if-no-files-found: error
