name: Build

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  # Windows and macOS cannot build the FMU runtimes, so every installer gets these.
  fmu-runtimes:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends gcc gcc-mingw-w64-x86-64
      - run: npm ci --ignore-scripts
      - run: node scripts/require-fmu-runtimes.mjs
      - uses: actions/upload-artifact@v4
        with:
          name: fmu-runtimes
          if-no-files-found: error
          path: dist/fmu/binaries

  packages:
    needs: fmu-runtimes
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - uses: actions/download-artifact@v4
        with:
          name: fmu-runtimes
          path: dist/fmu/binaries
      - run: npm ci
      - run: node scripts/require-fmu-runtimes.mjs
      # Without its binary the next step would be skipped, so a failed download must fail here.
      - run: node node_modules/electron/install.js
      - name: Test under real Electron
        run: ${{ runner.os == 'Linux' && 'xvfb-run --auto-servernum' || '' }} npx vitest run test/hosts/electron-real.test.js
      # A deb must name a home page.
      - run: npx electron-builder --config.extraMetadata.homepage="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: false
      - uses: actions/upload-artifact@v4
        with:
          name: tiptoe-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.exe
            release/*.dmg
            release/*.AppImage
            release/*.deb
