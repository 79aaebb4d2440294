CARGO ?= cargo
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR
PREFIX ?= /usr/local
DIST ?= $(CARGO_TARGET_DIR)
FC := gfortran

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
PACKAGE := egro-$(VERSION)-$(shell uname -s | tr A-Z a-z)-$(shell uname -m)
RELEASE := $(abspath $(CARGO_TARGET_DIR))/release
PROGRAMS := $(RELEASE)/c
VENV := $(abspath $(CARGO_TARGET_DIR))/venv

CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
STRICT := -Wall -Wextra -Werror -pedantic -Iinclude
COMPILE_C = $(CC) -std=c99 $(STRICT) $(CFLAGS)
COMPILE_CXX = $(CXX) -std=c++17 $(STRICT) $(CXXFLAGS)
COMPILE_FORTRAN = $(FC) -std=f2008 -Wall -Wextra -Werror -g -fcheck=all,no-array-temps \
	-ffpe-trap=invalid,zero,overflow -J$(PROGRAMS) bindings/fortran/egro.f90
LINK_SHARED = $(LDFLAGS) -L$(RELEASE) -Wl,-rpath,$(RELEASE) -legro -lm
VALGRIND := valgrind --quiet --error-exitcode=1 --leak-check=full \
	--show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect

EXAMPLES := minimal ring_filter heat_sink truss furnace serial_rings scatterers
SLOW_C_TESTS := $(basename $(notdir $(wildcard tests/c/slow/*.c)))
C_TESTS := $(basename $(notdir $(wildcard tests/c/*.c tests/c/*.cpp)))

.PHONY: library demo install dist header lint
.PHONY: test test-tools test-rust test-c test-fortran test-examples test-cluster test-installed
.PHONY: bench bench-quality bench-workers bench-systems bench-local bench-scale bench-peers

# Programs look the library up by its SONAME, which Cargo gives no file.
library:
	$(CARGO) build --release
	@ln -sf libegro.so $(RELEASE)/libegro.so.1
	@mkdir -p $(PROGRAMS)

demo: $(PROGRAMS)/ring_filter
	$<

# Builds only where Cargo is found, so that `make && sudo make install` needs no Rust for root.
install: $(if $(shell command -v $(CARGO)),library)
	scripts/install "$(RELEASE)" $(VERSION) "$(DESTDIR)$(PREFIX)"

dist: library
	rm -rf "$(DIST)/$(PACKAGE)"
	scripts/install "$(RELEASE)" $(VERSION) "$(DIST)/$(PACKAGE)"
	tar -czf "$(DIST)/$(PACKAGE).tar.gz" -C "$(DIST)" $(PACKAGE)

test: test-tools test-rust test-c test-fortran test-examples test-cluster test-installed

test-tools:
	@scripts/require $(firstword $(CC)):gcc $(firstword $(CXX)):g++ valgrind:valgrind \
		gfortran:gfortran cmake:cmake pkg-config:pkg-config git:git qemu-x86_64:qemu-user \
		octave-cli:octave mkoctfile:octave-dev :libffi-dev :locales pkill:procps \
		mpirun:openmpi-bin :libopenmpi-dev

test-rust: test-tools
	$(CARGO) test --release

test-c: test-tools $(C_TESTS:%=test-c-%) $(SLOW_C_TESTS:%=test-slow-%)

# These would take minutes under Valgrind.
test-slow-%: $(PROGRAMS)/test_% test-tools
	@cd $(PROGRAMS) && $<
	@echo "C test $* ... ok"

# Valgrind hides the newest vector instructions, so each test also runs without it.
test-c-%: $(PROGRAMS)/test_% test-tools
	@cd $(PROGRAMS) && $< && $(VALGRIND) $<
	@echo "C test $* ... ok"

test-fortran: test-tools library
	$(COMPILE_FORTRAN) tests/fortran/binding.f90 -o $(PROGRAMS)/binding $(LINK_SHARED)
	cd $(PROGRAMS) && ./binding && $(VALGRIND) ./binding quickly
	$(PROGRAMS)/binding without-stat 2>&1 | grep -q 'egro: "no such option"'

test-examples: test-tools $(EXAMPLES:%=run-%)

run-%: $(PROGRAMS)/%
	cd $(PROGRAMS) && ./$*

test-cluster: test-tools library
	mpicc -std=c99 $(STRICT) $(CFLAGS) c_examples/cluster.c -o $(PROGRAMS)/cluster $(LINK_SHARED)
	tests/cluster $(PROGRAMS)/cluster

test-installed: test-tools library
	tests/installed/run

QUALITY = $(CARGO) bench --quiet --bench quality --

ifdef ARGS
bench:
	$(QUALITY) $(ARGS)
else
bench: bench-quality bench-workers bench-systems bench-local run-scatterers bench-scale
endif

bench-quality:
	$(QUALITY) --share 0.5 --seeds 20 --jobs 2

bench-systems bench-local bench-scale:
	$(CARGO) bench --quiet --bench $(@:bench-%=%)

bench-workers:
	$(QUALITY) constrained engineering --share 0.5 --seeds 20 --jobs 2
	$(QUALITY) constrained --share 0.6 --seeds 20 --jobs 2 --workers 8
	$(QUALITY) engineering --share 0.9 --seeds 20 --jobs 2 --workers 8

bench-peers: library $(VENV)/bin/mypy
	$(VENV)/bin/pip install --quiet numpy egobox pylibkriging
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 \
		$(VENV)/bin/python benches/peers.py $(RELEASE)/libegro.so

header:
	EGRO_UPDATE_HEADER=1 $(CARGO) test --release --test interfaces -- --test-threads 1 --skip every_

lint: $(VENV)/bin/mypy
	$(CARGO) fmt --check
	$(CARGO) clippy --release --all-targets -- -D warnings
	$(VENV)/bin/ruff check --no-cache benches
	$(VENV)/bin/ruff format --no-cache --check benches/*.py
	$(VENV)/bin/mypy --strict --ignore-missing-imports --no-site-packages \
		--cache-dir $(VENV)/cache benches/*.py

$(VENV)/bin/mypy:
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet ruff==0.14.0 mypy==1.18.2

$(PROGRAMS)/ring_filter: c_examples/ring_model.c

$(PROGRAMS)/%: c_examples/%.c library
	$(COMPILE_C) $(filter %.c,$^) -o $@ $(LINK_SHARED)

$(PROGRAMS)/%: c_examples/%.cpp library
	$(COMPILE_CXX) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/%: bindings/fortran/%.f90 library
	$(COMPILE_FORTRAN) $< -o $@ $(LINK_SHARED)

# Kept after the run, for a debugger.
.PRECIOUS: $(PROGRAMS)/% $(PROGRAMS)/test_%

$(PROGRAMS)/test_%: tests/c/%.c library
	@$(COMPILE_C) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/test_%: tests/c/%.cpp library test-tools
	@$(COMPILE_CXX) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/test_%: tests/c/slow/%.c library
	@$(COMPILE_C) $< -o $@ $(LINK_SHARED)
