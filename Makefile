# The tools that the tests run, as COMMAND:DEBIAN-PACKAGE.
PACKAGES = ghdl:ghdl yosys:yosys nextpnr-ice40:nextpnr-ice40 icepack:fpga-icestorm \
	iverilog:iverilog verilator:verilator gcc:gcc g++:g++ riscv64-unknown-elf-gcc:gcc-riscv64-unknown-elf \
	qemu-system-riscv32:qemu-system-misc avr-gcc:gcc-avr avr-man:avr-libc simavr:simavr z3:z3 \
	chromium:chromium dot:graphviz

# What only the benchmarks need. A library is known by the path of one of its files.
BENCH_PACKAGES = /usr/bin/time:time /usr/include/systemc:libsystemc-dev

LINT_VERSION = v2.15.0
DEMO = examples/crossing.yaml
SEEDS = 0-1999
# The tests that do more in a soak: they take those seeds, or all operands, or each model in all forms.
SOAKED = Random|EachOperator|TestCasesGiveTheirTraces|TestModelsAgreeAtSeveralClocks|TestTestbenchesPass|TestNetlistsAgree
# What make fuzz runs, as PACKAGE:FUNCTION.
FUZZERS = model:FuzzParse internal/front/syntax:FuzzForms internal/exec/stimulus:FuzzParse internal/exec/stimulus:FuzzCapture internal/exec/stimulus:FuzzWholeEvents check:FuzzModel \
	internal/front/syntax:FuzzBody internal/front/table:FuzzTable internal/cosim/rv32:FuzzCosts internal/foreign:FuzzReaders
FUZZTIME = 10m
VERSION := $(or $(shell test -e .git && git describe --tags --always --dirty 2>/dev/null),(devel))
PREFIX = $(HOME)/.local
DIST = dist
PLATFORMS = linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64

# Go's installer puts it here, and leaves the PATH to the user.
export PATH := $(PATH):/usr/local/go/bin

# A static program starts sooner, and runs on any Linux.
export CGO_ENABLED = 0

# The toolchain that go.mod selects, which may be newer than the go on the PATH.
GO_BIN = $$(go env GOROOT)/bin

.PHONY: build install dist demo test test-install lint soak soak-verify fuzz bench bench-growth clean go packages
.NOTPARALLEL:

build: go
	go build -ldflags "-X main.version=$(VERSION)" -o build/syndevs ./cmd/syndevs

install: build
	mkdir -p "$(PREFIX)/bin"
	install build/syndevs "$(PREFIX)/bin"

dist: go
	@sh .ci/install-packages $(if $(filter windows-%,$(PLATFORMS)),zip:zip)
	sh .ci/dist "$(VERSION)" "$(DIST)" $(PLATFORMS)

demo: build
	build/syndevs check $(DEMO)
	build/syndevs sim $(DEMO)
	build/syndevs synth $(DEMO) -o build/demo
	@echo
	@echo "The program is build/syndevs. The VHDL of $(DEMO) and its testbenches:"
	@ls -1 build/demo/rtl/*.vhd build/demo/tb/*.vhd

# The linter and the tests keep little and allocate much. With Go's default, a third of their time goes into collecting it.
test lint soak soak-verify: export GOGC = 400
test lint soak soak-verify: export GOMEMLIMIT = 2GiB

# The linter has run the checks of "go vet".
test: go packages lint
	go test -vet=off -timeout 60m ./...

# The clone that this installs from has only what is committed.
test-install: go
	@sh .ci/install-packages git:git ghdl:ghdl gcc:gcc
	go test -count=1 -timeout 30m -tags install -run Install ./cmd/syndevs

# The linter cannot read code for a newer Go than built it, so its folder is named after both versions.
lint: go
	@unformatted=$$("$(GO_BIN)/gofmt" -l .) && test -z "$$unformatted" || \
		{ echo "gofmt -w would change:" $$unformatted >&2; exit 1; }
	@tools="$$PWD/.tools/$(LINT_VERSION)-$$(go env GOVERSION)"; \
	test -x "$$tools/golangci-lint" || { \
		echo "building golangci-lint $(LINT_VERSION) into .tools/, which takes a few minutes"; \
		GOBIN="$$tools" "$(GO_BIN)/go" install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION); \
	} && echo "golangci-lint run" && "$$tools/golangci-lint" run --allow-serial-runners

soak: go packages
	SYNDEVS_SEEDS=$(SEEDS) go test -count=1 -timeout 0 -run '$(SOAKED)' ./check ./sim ./internal/ir ./internal/ir/liveness ./internal/ir/timing ./internal/ir/split ./rtl_tests ./internal/verify/uppaal ./internal/verify/symbolic ./internal/cosim/rv32

soak-verify: SEEDS = 0-199
soak-verify: go packages
	SYNDEVS_SEEDS=$(SEEDS) go test -count=1 -timeout 0 -run Random ./internal/verify

# An input that fails is saved under the reader's testdata/fuzz, where it is a test from then on.
fuzz: go
	for fuzzer in $(FUZZERS); do \
		go test -run '^$$' -fuzz "^$${fuzzer#*:}$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 200x $(FUZZFLAGS) ./$${fuzzer%:*} || exit; \
	done

bench: build packages
	@sh .ci/install-packages $(BENCH_PACKAGES)
	go run ./bench/hardware
	go run ./bench/simulators

bench-growth: build
	@sh .ci/install-packages /usr/bin/time:time
	go run ./bench/growth $(GROWTHFLAGS)

clean:
	rm -rf build dist .tools

go:
	@sh .ci/need-go

packages:
	@sh .ci/install-packages $(PACKAGES)
