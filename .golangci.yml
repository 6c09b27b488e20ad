version: "2"

run:
  tests: true
  build-tags: [install]

linters:
  default: standard
  enable:
    - gocritic
    - revive
    - unconvert
    - unparam
  settings:
    errcheck:
      # These return the diagnostic that they are building, for chaining. It is no failure to handle.
      exclude-functions:
        - (*syndevs/internal/base/diag.List).Add
        - (*syndevs/internal/base/diag.List).Errorf
        - (*syndevs/internal/base/diag.List).Warnf
        - (*syndevs/internal/base/diag.Diagnostic).Help
        - (*syndevs/internal/base/diag.Diagnostic).Note
        - (*syndevs/internal/base/diag.Diagnostic).Suggest

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
