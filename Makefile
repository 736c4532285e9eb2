# `make run PROFILE=release` builds an optimised app.
PROFILE ?= dev
BIN := $(or $(CARGO_TARGET_DIR),target)/$(patsubst dev,debug,$(PROFILE))
RELEASE := $(or $(CARGO_TARGET_DIR),target)/release

# Builds and tests take the whole workspace. A narrower command would choose other features for
# the dependencies and build them again.
WORKSPACE := --workspace --locked
OPTIMISED := --release --locked --package tenon-desktop --package tenon-cli --package tenon-bench

.PHONY: run test lint package setup ui build release engine
.PHONY: bench screenshot schemathesis tpch documented-sql
.NOTPARALLEL:

run: engine
	"$(BIN)/tenon-desktop"

test: SETUP_FOR := test
test: lint engine
	npm --prefix ui test
	cargo test $(WORKSPACE) --no-fail-fast
	npm --prefix ui run test:window

lint: SETUP_FOR := test
lint: ui
	cargo fmt --all --check
	npm --prefix ui run typecheck
	npm --prefix ui run lint
	cargo clippy $(WORKSPACE) --all-targets -- -D warnings

screenshot: SETUP_FOR := test
screenshot: engine
	npm --prefix ui run screenshot

# `make bench ONLY="tpch serve"` runs some of them, and `ONLY=window` those in the real window.
# The two windows are built in turn, or one may embed a page that the other is still compressing.
bench: SETUP_FOR := test
bench: ui bench/node_modules/.package-lock.json
	cargo build $(OPTIMISED) --bins
	cargo build $(OPTIMISED) --example empty_window
	scripts/bench "$(RELEASE)" $(ONLY)

bench/node_modules/.package-lock.json: bench/package-lock.json
	npm --prefix bench ci --ignore-scripts --no-audit --no-fund

documented-sql: setup
	cargo run --locked --package tenon-tests --example documented_sql

schemathesis: engine
	scripts/schemathesis "$(BIN)/tenon"

tpch: setup
	cargo run --locked --package tenon-tests --example tpch

package: release
	scripts/package

release: ui
	cargo build $(OPTIMISED) --bin tenon --bin tenon-desktop

setup:
	scripts/setup $(SETUP_FOR)

ui: ui/dist/index.html

# The app embeds these files, so writing them anew means building it again.
ui/dist/index.html: $(shell find ui -name node_modules -prune -o -name dist -prune -o -type f -print) | setup
	npm --prefix ui run build

build: ui
	cargo build $(WORKSPACE) --profile $(PROFILE)

engine: build
	"$(BIN)/tenon" engine install
