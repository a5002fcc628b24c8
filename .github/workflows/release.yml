# Makes the downloads, installs and tries each on its real system, and for a tag publishes them. It has never run: see docs/install.md.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    runs-on: ubuntu-24.04
    # The system that CI builds on. The files need the glibc that they were linked with, or a later one.
    container: debian:12
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - name: The tag is the project's version
        if: github.ref_type == 'tag'
        run: grep -F "<Version>${GITHUB_REF_NAME#v}</Version>" Directory.Build.props
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: ./run release linux-x64 linux-arm64 win-x64
      - run: tests/Downloads/kit artifacts/kit
      - uses: actions/upload-artifact@v4
        with:
          name: downloads-linux-windows
          path: artifacts/release/*
          if-no-files-found: error
      - uses: actions/upload-artifact@v4
        with:
          name: kit
          path: artifacts/kit
          if-no-files-found: error

  # Only a Mac can seal the bundles, and bring PortAudio and RtMidi along.
  build-macos:
    runs-on: macos-15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: ./run release osx-arm64
      - uses: actions/upload-artifact@v4
        with:
          name: downloads-macos
          path: artifacts/release/*
          if-no-files-found: error

  try:
    needs: [build, build-macos]
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, windows-latest, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: downloads-*
          merge-multiple: true
          path: downloads
      - uses: actions/download-artifact@v4
        with:
          name: kit
          path: kit
      - run: tests/Downloads/on-runner downloads kit

  publish:
    if: github.ref_type == 'tag'
    needs: try
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: downloads-*
          merge-multiple: true
      - run: sha256sum -- * >../SHA256SUMS && mv ../SHA256SUMS .
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes -- *
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
