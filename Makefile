CARGO ?= cargo
CARGO_TARGET_DIR ?= target
export CARGO_TARGET_DIR

RELEASE := $(abspath $(CARGO_TARGET_DIR))/release
PROGRAMS := $(RELEASE)/c
VENV := $(abspath $(CARGO_TARGET_DIR))/venv

CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
STRICT := -Wall -Wextra -Werror -pedantic -Iinclude
COMPILE_C = $(CC) -std=c99 $(STRICT) $(CFLAGS)
COMPILE_CXX = $(CXX) -std=c++17 $(STRICT) $(CXXFLAGS)
LINK_SHARED = $(LDFLAGS) -L$(RELEASE) -Wl,-rpath,$(RELEASE) -legro -lm
LINK_STATIC = $(LDFLAGS) $(RELEASE)/libegro.a -lpthread -ldl -lm
VALGRIND := valgrind --quiet --error-exitcode=1 --leak-check=full \
	--show-leak-kinds=definite,indirect --errors-for-leak-kinds=definite,indirect

C_TESTS := $(basename $(notdir $(wildcard tests/c/*.c tests/c/*.cpp)))

.PHONY: library demo test test-rust test-c test-examples test-tools bench bench-peers header lint

# Programs look the library up by its SONAME, which Cargo gives no file.
library:
	$(CARGO) build --release
	@ln -sf libegro.so $(RELEASE)/libegro.so.1
	@mkdir -p $(PROGRAMS)

demo: $(PROGRAMS)/ring_filter
	$<

test: test-tools test-rust test-c test-examples

test-tools:
	@scripts/require $(firstword $(CC)):gcc $(firstword $(CXX)):g++ valgrind:valgrind

test-rust: test-tools
	$(CARGO) test --release

test-c: test-tools $(C_TESTS:%=test-c-%)

# Valgrind hides the newest vector instructions, so each test also runs without it.
test-c-%: $(PROGRAMS)/test_% test-tools
	@$<
	@$(VALGRIND) $<
	@echo "C test $* ... ok"

test-examples: test-tools $(addprefix $(PROGRAMS)/,minimal minimal_static ring_filter)
	$(PROGRAMS)/minimal
	$(PROGRAMS)/minimal_static
	$(PROGRAMS)/ring_filter

bench:
	$(CARGO) bench --bench quality -- $(ARGS)

bench-peers: library $(VENV)/bin/mypy
	$(VENV)/bin/pip install --quiet numpy egobox pylibkriging
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 \
		$(VENV)/bin/python benches/peers.py $(RELEASE)/libegro.so

header:
	EGRO_UPDATE_HEADER=1 $(CARGO) test --release --test header

lint: $(VENV)/bin/mypy
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets -- -D warnings
	$(VENV)/bin/ruff check --no-cache benches
	$(VENV)/bin/ruff format --no-cache --check benches/*.py
	$(VENV)/bin/mypy --strict --ignore-missing-imports --no-site-packages \
		--cache-dir $(VENV)/cache benches/*.py

$(VENV)/bin/mypy:
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet ruff==0.14.0 mypy==1.18.2

$(PROGRAMS)/minimal: c_examples/minimal.c library
	$(COMPILE_C) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/minimal_static: c_examples/minimal.c library
	$(COMPILE_C) $< -o $@ $(LINK_STATIC)

$(PROGRAMS)/ring_filter: c_examples/ring_filter.c c_examples/ring_model.c library
	$(COMPILE_C) $(filter %.c,$^) -o $@ $(LINK_SHARED)

# Kept after the run, for a debugger.
.PRECIOUS: $(PROGRAMS)/test_%

$(PROGRAMS)/test_%: tests/c/%.c library
	@$(COMPILE_C) $< -o $@ $(LINK_SHARED)

$(PROGRAMS)/test_%: tests/c/%.cpp library test-tools
	@$(COMPILE_CXX) $< -o $@ $(LINK_SHARED)
