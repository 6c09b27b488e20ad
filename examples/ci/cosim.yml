# A GitHub Actions workflow that runs the VHDL of your models against the simulator.
# Copy it to .github/workflows/, and check the two settings under "env".
name: cosim

on: [push, pull_request]

permissions:
  contents: read

env:
  # The Linux archive of syndevs: a path in your repository, or an https address.
  SYNDEVS_ARCHIVE: tools/syndevs-linux-amd64.tar.gz
  # The models to run, as shell patterns with spaces between them.
  MODELS: "*.yaml"

jobs:
  cosim:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4

      - name: Install GHDL
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends ghdl

      - name: Install syndevs
        run: |
          archive=$SYNDEVS_ARCHIVE
          if [[ $archive == https://* ]]; then
            archive=$RUNNER_TEMP/syndevs.tar.gz
            curl --fail --silent --show-error --location --output "$archive" "$SYNDEVS_ARCHIVE"
          elif [[ ! -f $archive ]]; then
            echo "::error::There is no $archive. Commit the archive there, or change SYNDEVS_ARCHIVE."
            exit 1
          fi
          mkdir "$RUNNER_TEMP/syndevs" "$RUNNER_TEMP/kept"
          tar -xzf "$archive" -C "$RUNNER_TEMP/syndevs" --strip-components 1
          echo "$RUNNER_TEMP/syndevs" >> "$GITHUB_PATH"

      - name: Run all scenarios, and random stimuli
        run: |
          export TMPDIR=$RUNNER_TEMP/kept
          syndevs --version
          status=0
          for model in $MODELS; do
            echo "$model"
            syndevs check "$model" && syndevs cosim "$model" && syndevs cosim "$model" --random 10 || status=1
          done
          exit "$status"

      - name: Keep the stimulus, traces and waveform of a mismatch
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: mismatch
          path: ${{ runner.temp }}/kept
          if-no-files-found: ignore
