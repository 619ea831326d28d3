# A GitHub Actions workflow that checks your RTL with its vectors. Save it in your own repository as
# .github/workflows/lvds.yml, and set the repository variable LVDSSIM_GIT to lvdssim's Git URL.
name: LVDS

on: [push, pull_request]

env:
  # The commit of lvdssim to use. A fixed commit keeps the verdicts the same until you update it.
  LVDSSIM_REV: 2d4f772434bb0031349ccad82edfb4ce9d88a64b

jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4

      - name: Restore lvdssim
        id: cache
        uses: actions/cache@v4
        with:
          path: ~/lvdssim
          key: lvdssim-${{ runner.os }}-${{ runner.arch }}-${{ env.LVDSSIM_REV }}

      - name: Build lvdssim
        if: steps.cache.outputs.cache-hit != 'true'
        env:
          LVDSSIM_GIT: ${{ vars.LVDSSIM_GIT }}
        run: |
          rustup update stable
          cargo +stable install --locked --root ~/lvdssim --git "$LVDSSIM_GIT" --rev "$LVDSSIM_REV" lvdssim

      - name: Install the simulator
        run: |
          sudo apt-get update
          sudo apt-get install --yes iverilog

      # The test bench sends a whole frame, and dumps the pins to build/capture.vcd.
      - name: Simulate
        run: |
          mkdir -p build
          iverilog -g2012 -o build/bench rtl/*.v test/bench.v
          vvp build/bench

      # A case in vectors/manifest.toml has `capture = "../build/capture.vcd"`.
      - name: Verify
        run: ~/lvdssim/bin/lvdssim verify vectors --junit build/lvds.xml

      - name: Keep the results
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: lvds
          path: |
            build/lvds.xml
            build/capture.vcd
