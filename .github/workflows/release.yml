name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  wheel:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip wheel --no-deps --wheel-dir dist .
      - name: Compare the versions with the tag
        run: |
          ls "dist/targetlens-${GITHUB_REF_NAME#v}-py3-none-any.whl"
          jq --exit-status --arg tag "$GITHUB_REF_NAME" '"v" + .version == $tag' vscode-extension/package.json
      - uses: actions/upload-artifact@v4
        with:
          name: wheel
          path: dist/*.whl

  package:
    strategy:
      matrix:
        platform: [linux-x64, linux-arm64, alpine-x64, darwin-x64, darwin-arm64, win32-x64, win32-arm64]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    defaults:
      run:
        working-directory: vscode-extension
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-node@v4
        with:
          node-version: "20"
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: npm ci --ignore-scripts
      - run: npm run package -- ${{ matrix.platform }}
        env:
          README_BASE_URL: ${{ github.server_url }}/${{ github.repository }}/raw/${{ github.ref_name }}/vscode-extension
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: vscode-extension/targetlens-${{ matrix.platform }}.*

  # Each package that should have a runtime is used on its own system before anything is published.
  try:
    needs: package
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, os: ubuntu-latest }
          - { platform: linux-arm64, os: ubuntu-24.04-arm }
          - { platform: darwin-x64, os: macos-15-intel }
          - { platform: darwin-arm64, os: macos-latest }
          - { platform: win32-x64, os: windows-latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: vscode-extension
      - run: python vscode-extension/scripts/try_packages.py ${{ matrix.platform }}

  publish:
    needs: [wheel, try]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: files
          merge-multiple: true
      - run: sha256sum -- * | tee ../SHA256SUMS
        working-directory: files
      - run: gh release create "$GITHUB_REF_NAME" files/* SHA256SUMS --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
