# Short cuts that install what is missing, on Debian and Ubuntu, and then call CMake.
#   make               build the program, build/release/bin/zerovar, and the library
#   make demo          answer a question with plain Monte Carlo and with zerovar's own choice
#   make test          run the tests; PRESET=sanitizers runs the fast ones under the sanitizers
#   make test-python   test the Python package, the benchmark harness and the manual
#   make package       build a .deb in build/release
#   make bench         measure speed against hand-written loops and other tools

PRESET ?= release
BUILD ?= build/$(PRESET)
JOBS ?= $(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
CMAKE_FLAGS ?=

PACKAGES := $(shell sed 1d cmake/debian-packages.txt) libgtest-dev libgmock-dev librapidcheck-dev
TOOLS := $(CURDIR)/build/venv/tools

configure := cmake --preset $(PRESET) -B $(BUILD) --log-level=WARNING $(CMAKE_FLAGS)
build := cmake --build $(BUILD) --parallel $(JOBS)

.PHONY: program demo test test-python package bench benchmarks packages tools clean
.NOTPARALLEL:

program: packages
	$(configure)
	$(build) --target zerovar_product

demo: program
	@scripts/demo $(BUILD)/bin/zerovar

test: packages
	$(configure)
	$(build)
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error \
	  --timeout 600 $(if $(filter sanitizers,$(PRESET)),--label-exclude slow)

test-python: packages tools
	$(configure) -DZEROVAR_BUILD_PYTHON=ON -DPython_EXECUTABLE='$(TOOLS)/bin/python'
	$(build) --target zerovar_product zerovar_python
	ZEROVAR_BUILD='$(abspath $(BUILD))' PYTHONPATH='$(abspath $(BUILD))/python' \
	  '$(TOOLS)/bin/python' -m pytest --quiet tests/python tests/benchmarks tests/docs

package: program
	@scripts/install-packages dpkg-dev file
	cd $(BUILD) && cpack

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

tools:
	@scripts/install-packages python3-dev
	@scripts/make-venv '$(TOOLS)' requirements-dev.txt

clean:
	rm -rf $(BUILD)
