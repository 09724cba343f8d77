# Short cuts that install what is missing, on Debian and Ubuntu, and then call CMake.
#   make         build the program, build/release/bin/zerovar
#   make demo    answer an example question with plain Monte Carlo and with zerovar's own choice
#   make test    run the tests; PRESET=sanitizers runs the fast ones under the sanitizers
#   make bench   measure speed against hand-written loops and other tools; see benchmarks/README.md

PRESET ?= release
BUILD ?= build/$(PRESET)
JOBS ?= $(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
CMAKE_FLAGS ?=

PACKAGES := g++ cmake ninja-build libhwy-dev libtbb-dev librandom123-dev libeigen3-dev \
  libboost-dev libsundials-dev libfmt-dev nlohmann-json3-dev libtomlplusplus-dev libcli11-dev \
  libsbml5-dev libopenmpi-dev openmpi-bin libgtest-dev libgmock-dev librapidcheck-dev

configure := cmake --preset $(PRESET) -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
build := cmake --build $(BUILD) --parallel $(JOBS)

.PHONY: program demo test bench benchmarks packages clean
.NOTPARALLEL:

program: packages
	$(configure)
	$(build) --target zerovar_cli

demo: program
	@scripts/demo $(BUILD)/bin/zerovar

test: packages
	$(configure)
	$(build)
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error \
	  --timeout 600 $(if $(filter sanitizers,$(PRESET)),--label-exclude slow)

# A peer that will not install is reported, and the comparison goes on without it.
bench: program benchmarks
	$(BUILD)/bin/vilar_benchmark
	$(BUILD)/bin/steps_benchmark
	$(BUILD)/bin/options_benchmark
	$(BUILD)/bin/queue_benchmark
	@scripts/install-packages python3 time
	-@scripts/make-venv build/venv/peers benchmarks/requirements.txt
	python3 -m benchmarks.peers --program $(BUILD)/bin/zerovar \
	  $(if $(MODELS),--models '$(MODELS)') $(if $(GROUP),--group '$(GROUP)') $(BENCH_FLAGS)

benchmarks: packages
	@scripts/install-packages libbenchmark-dev libquantlib0-dev
	$(configure) -DZEROVAR_BUILD_BENCHMARKS=ON
	$(build) --target vilar_benchmark steps_benchmark options_benchmark queue_benchmark

packages:
	@scripts/install-packages $(PACKAGES)

clean:
	rm -rf $(BUILD)
