CARGO ?= cargo
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR
PREFIX ?= /usr/local
DIST ?= $(CARGO_TARGET_DIR)
FC := gfortran

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
PLATFORM := $(shell uname -s | tr A-Z a-z)-$(shell uname -m)
RELEASE := $(abspath $(CARGO_TARGET_DIR))/release
LIBRARY = $(firstword $(wildcard $(RELEASE)/libegro.dylib $(RELEASE)/egro.dll) $(RELEASE)/libegro.so)
PROGRAMS := $(RELEASE)/c
VENV := $(abspath $(CARGO_TARGET_DIR))/venv

CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
STRICT := -Wall -Wextra -Werror -pedantic -Iinclude
COMPILE_C = $(CC) -std=c99 $(STRICT) $(CFLAGS)
COMPILE_CXX = $(CXX) -std=c++17 $(STRICT) $(CXXFLAGS)
COMPILE_FORTRAN = $(FC) -std=f2008 -Wall -Wextra -Werror -g -fcheck=all,no-array-temps \
	-ffpe-trap=invalid,zero,overflow -J$@.modules
LINK_SHARED = $(LDFLAGS) -L$(RELEASE) -Wl,-rpath,$(RELEASE) -legro -lm
SANITIZE := -fsanitize=address
VALGRIND := valgrind --quiet --error-exitcode=1 --leak-check=full \
	--show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect

EXAMPLES := minimal ring_filter heat_sink truss frame furnace boom serial_rings scatterers
SLOW_C_TESTS := $(basename $(notdir $(wildcard tests/c/slow/*.c)))
C_TESTS := $(basename $(notdir $(wildcard tests/c/*.c tests/c/*.cpp)))
# Valgrind also sees inside the library, but is over a hundred times slower. These tests pass the
# most pointers for their time; bench-valgrind runs the others too.
VALGRIND_TESTS := misuse_pointers misuse_order answers
HEADERS := $(wildcard include/* c_examples/*.h tests/c/*.h) Makefile

.PHONY: bench-sensitivities bench-large bench-speed bench-reliability bench-tuning install-wheel
.PHONY: wheel test-python test-sdist test-tutorial test-solvers test-slurm
.PHONY: library demo install dist header check lint lint-rust
.PHONY: test test-crates test-hosts test-tools test-rust test-c test-fortran test-examples test-cluster test-installed
.PHONY: bench bench-quality bench-workers bench-systems bench-local bench-scale bench-peers
.PHONY: bench-outages bench-aids bench-tradeoff bench-watching bench-members bench-packages bench-tests bench-valgrind

# Programs look the library up by its SONAME, which Cargo gives no file.
library:
	$(CARGO) build --release --workspace
	@ln -sf libegro.so $(RELEASE)/libegro.so.1
	@mkdir -p $(PROGRAMS)

demo: $(PROGRAMS)/ring_filter
	$<

# Builds only where Cargo is found, so that `make && sudo make install` needs no Rust for root.
install: $(if $(shell command -v $(CARGO)),library)
	scripts/install "$(RELEASE)" $(VERSION) "$(DESTDIR)$(PREFIX)"

wheel: library $(VENV)/bin/mypy
	EGRO_LIBRARY=$(LIBRARY) \
		$(VENV)/bin/pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$(DIST)" bindings/python

dist: dist-$(PLATFORM)

# The platforms are linux-x86_64, linux-aarch64 and windows-x86_64.
dist-%: $(VENV)/bin/cargo-zigbuild
	PATH="$(VENV)/bin:$$PATH" CARGO="$(CARGO)" scripts/dist $* $(VERSION) "$(DIST)"

test-dist-%: dist-%
	PATH="$(VENV)/bin:$$PATH" tests/dist/run "$(DIST)/egro-$(VERSION)-$*".$(if $(filter windows-%,$*),zip,tar.gz)

# Two halves run side by side, since the second uses only one core. Within each, tests share files and take turns.
IN_TURN = MAKEFLAGS= $(MAKE) --no-print-directory $(MAKEOVERRIDES)

test: test-tools
	@$(MAKE) --no-print-directory --jobs=2 test-crates test-hosts

test-crates:
	@$(IN_TURN) test-rust test-tutorial

test-hosts:
	@$(IN_TURN) test-c test-fortran test-examples test-cluster test-python test-installed

test-tools:
	@scripts/require $(firstword $(CC)):gcc $(firstword $(CXX)):g++ valgrind:valgrind \
		gfortran:gfortran cmake:cmake pkg-config:pkg-config git:git qemu-x86_64:qemu-user \
		octave-cli:octave mkoctfile:octave-dev :libffi-dev :locales pkill:procps script:bsdutils \
		mpirun:openmpi-bin :libopenmpi-dev

test-rust: test-tools
	$(CARGO) test --workspace --no-fail-fast

test-c: $(C_TESTS:%=test-c-%) $(SLOW_C_TESTS:%=test-slow-%) $(VALGRIND_TESTS:%=valgrind-%)

test-c-%: $(PROGRAMS)/sanitized_%
	@cd $(PROGRAMS) && $<
	@echo "C test $* ... ok"

test-slow-%: $(PROGRAMS)/test_%
	@cd $(PROGRAMS) && $<
	@echo "C test $* ... ok"

valgrind-%: $(PROGRAMS)/test_%
	@cd $(PROGRAMS) && $(VALGRIND) $<
	@echo "C test $* under Valgrind ... ok"

test-fortran: $(PROGRAMS)/sanitized_binding
	cd $(PROGRAMS) && $<
	$< without-stat 2>&1 | grep -q 'egro: "no such option"'

test-examples: test-tools $(EXAMPLES:%=run-%)

run-%: $(PROGRAMS)/%
	cd $(PROGRAMS) && ./$*

test-cluster: test-tools library
	mpicc -std=c99 $(STRICT) $(CFLAGS) c_examples/cluster.c -o $(PROGRAMS)/cluster $(LINK_SHARED)
	tests/cluster $(PROGRAMS)/cluster

COMMAND_TESTS = $(CARGO) test --workspace --test command -- --ignored

test-solvers:
	@scripts/require ccx:calculix-ccx ngspice:ngspice simpleFoam:openfoam
	$(COMMAND_TESTS) --nocapture solvers::

test-tutorial:
	@scripts/require ccx:calculix-ccx
	$(COMMAND_TESTS) tutorial::

test-slurm:
	@scripts/require slurmctld:slurm-wlm munged:munge
	tests/with_slurm $(COMMAND_TESTS) --test-threads 1 slurm::

install-wheel: wheel
	$(VENV)/bin/pip install --quiet --force-reinstall --no-deps "$(DIST)"/egro-$(VERSION)-py3-none-$(subst -,_,$(PLATFORM)).whl

test-python: install-wheel
	cd bindings/python/tests && PYTHONDONTWRITEBYTECODE=1 $(VENV)/bin/pytest --quiet
	EGRO_LIBRARY=$(LIBRARY) tests/installed/sdist $(VENV)/bin/python

# The same with the library compiled from the sdist, which takes minutes.
test-sdist: $(VENV)/bin/mypy
	env -u EGRO_LIBRARY tests/installed/sdist $(VENV)/bin/python

test-installed: test-tools library
	tests/installed/run

QUALITY = $(CARGO) bench --quiet --bench quality --

ifdef ARGS
bench:
	$(QUALITY) $(ARGS)
else
bench: bench-quality bench-workers bench-systems bench-local run-scatterers bench-scale \
	bench-outages bench-aids bench-tradeoff bench-members bench-watching bench-packages bench-tests \
	bench-reliability bench-tuning bench-sensitivities bench-valgrind
endif

bench-quality:
	$(QUALITY) --share 0.5 --seeds 20 --jobs 2
	$(QUALITY) members --arrays --jobs 2
	$(QUALITY) constrained --share 0.5 --jobs 2 --late-limit

bench-aids:
	for aid in slopes slopes-noisy slopes-sign slopes-unit; do $(QUALITY) smooth --seeds 5 --jobs 2 --share 0.2 --aid $$aid || exit; done
	for aid in coarse coarse-wavy coarse-squeezed coarse-noisy; do $(QUALITY) smooth --seeds 5 --jobs 2 --share 0.25 --aid $$aid || exit; done
	for aid in coarse-useless coarse-mirrored; do $(QUALITY) smooth --seeds 5 --jobs 2 --share 0.42 --aid $$aid || exit; done
	for share in 0.2 0.25 0.35; do $(QUALITY) smooth --seeds 5 --jobs 2 --share $$share || exit; done
	$(CARGO) bench --quiet --bench scale -- slopes 200 20 5

bench-systems bench-local bench-scale bench-members bench-tradeoff bench-watching bench-packages:
	$(CARGO) bench --quiet --bench $(@:bench-%=%)

# The long forms of the tests, which `make test` ignores.
bench-tests:
	$(CARGO) test --tests -- --ignored

bench-valgrind: $(C_TESTS:%=valgrind-%) $(PROGRAMS)/test_binding
	cd $(PROGRAMS) && $(VALGRIND) ./test_binding quickly

bench-workers:
	$(QUALITY) constrained engineering --share 0.5 --seeds 10 --jobs 2
	$(QUALITY) constrained --share 0.6 --seeds 5 --jobs 2 --workers 8
	$(QUALITY) engineering --share 0.9 --seeds 5 --jobs 2 --workers 8

bench-outages:
	for outage in 0 4 10 20; do \
		$(QUALITY) constrained engineering --share 0.5 --seeds 5 --jobs 2 --outage $$outage && \
		$(QUALITY) constrained engineering --share 0.75 --seeds 5 --jobs 2 --outage $$outage --workers 8 || exit; \
	done

ON_ONE_THREAD = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 $(VENV)/bin/python -B

bench-reliability bench-tuning: install-wheel
	$(VENV)/bin/pip install --quiet scipy
	$(ON_ONE_THREAD) benches/$(@:bench-%=%)/main.py $(ARGS)

bench-large bench-speed: install-wheel
	$(VENV)/bin/pip install --quiet scipy
	$(ON_ONE_THREAD) benches/large/$(if $(filter bench-large,$@),calls,speed).py $(ARGS)

bench-sensitivities: install-wheel
	$(ON_ONE_THREAD) benches/sensitivities.py

bench-peers: library install-wheel
	$(VENV)/bin/pip install --quiet scipy egobox pylibkriging
	$(ON_ONE_THREAD) benches/peers.py $(RELEASE)/libegro.so
	$(ON_ONE_THREAD) benches/large/peers.py

header:
	EGRO_UPDATE_HEADER=1 $(CARGO) test --workspace --test interfaces -- --test-threads 1 --skip every_

# For use between edits.
check: lint-rust
	$(CARGO) test --workspace --lib --bins

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --workspace --all-targets -- -D warnings

lint: lint-rust $(VENV)/bin/mypy
	$(VENV)/bin/ruff check --no-cache benches
	$(VENV)/bin/ruff format --no-cache --check benches
	$(VENV)/bin/mypy --strict --ignore-missing-imports --no-site-packages \
		--cache-dir $(VENV)/cache benches/*.py benches/reliability
	for folder in large tuning; do $(VENV)/bin/mypy --strict --ignore-missing-imports --no-site-packages \
		--cache-dir $(VENV)/cache benches/$$folder || exit; done
	$(VENV)/bin/ruff check --no-cache bindings/python
	$(VENV)/bin/ruff format --no-cache --check bindings/python
	$(VENV)/bin/mypy --strict --cache-dir $(VENV)/cache bindings/python/egro bindings/python/*.py

$(VENV)/bin/mypy: bindings/python/requirements-dev.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --requirement $<
	@touch $@

$(VENV)/bin/cargo-zigbuild:
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet ziglang==0.17.1 cargo-zigbuild==0.24.1

$(PROGRAMS)/ring_filter: c_examples/ring_model.c

# Programs load the library when they run, so a new one needs no new link.
$(PROGRAMS)/%: c_examples/%.c $(HEADERS) | library
	$(COMPILE_C) $(filter %.c,$^) -o $@ $(LINK_SHARED)

$(PROGRAMS)/%: c_examples/%.cpp $(HEADERS) | library
	$(COMPILE_CXX) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/truss $(PROGRAMS)/frame: $(PROGRAMS)/%: bindings/fortran/egro.f90 bindings/fortran/%.f90 \
		Makefile | library
	@mkdir -p $@.modules
	$(COMPILE_FORTRAN) $(filter %.f90,$^) -o $@ $(LINK_SHARED)

# Kept after the run, for a debugger.
.PRECIOUS: $(PROGRAMS)/% $(PROGRAMS)/test_% $(PROGRAMS)/sanitized_%

vpath %.c tests/c tests/c/slow
vpath %.cpp tests/c

$(PROGRAMS)/test_%: %.c $(HEADERS) | library test-tools
	@$(COMPILE_C) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/test_%: %.cpp $(HEADERS) | library test-tools
	@$(COMPILE_CXX) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/sanitized_%: %.c $(HEADERS) | library test-tools
	@$(COMPILE_C) $(SANITIZE) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/sanitized_%: %.cpp $(HEADERS) | library test-tools
	@$(COMPILE_CXX) $(SANITIZE) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/sanitized_binding: COMPILE_FORTRAN += $(SANITIZE)
$(PROGRAMS)/test_binding $(PROGRAMS)/sanitized_binding: bindings/fortran/egro.f90 \
		tests/fortran/binding.f90 Makefile | library test-tools
	@mkdir -p $@.modules
	$(COMPILE_FORTRAN) $(filter %.f90,$^) -o $@ $(LINK_SHARED)
