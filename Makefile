PREFIX ?= $(shell npm prefix --global)

# Folders are listed too, so that deleting a file also causes a rebuild.
SOURCES := $(shell find src) scripts/build.mjs scripts/bundle.mjs scripts/warm-up.cjs package.json tsconfig.json
MODULES := node_modules/.package-lock.json
BUILT := dist/THIRD-PARTY-NOTICES.txt

.PHONY: build test lint format demo bench binary smoke install uninstall picture clean
.DELETE_ON_ERROR:

build: $(BUILT)

$(MODULES): package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

$(BUILT): $(MODULES) $(SOURCES)
	node scripts/build.mjs

lint: $(MODULES)
	node_modules/.bin/biome check --error-on-warnings
	node_modules/.bin/tsc

format: $(MODULES)
	node_modules/.bin/biome check --write

test: build lint
	scripts/install-tools.sh test
	node_modules/.bin/vitest run

demo: build
	@scripts/demo.sh

bench: build
	scripts/install-tools.sh bench
	node bench/run.mjs $(ONLY)

binary: build/gmap

build/gmap: $(BUILT) scripts/binary.mjs
	node scripts/binary.mjs

smoke: binary
	scripts/smoke.sh

# From a tarball: installing the folder itself would only link to this checkout.
install: $(MODULES)
	mkdir -p build
	npm install --global --ignore-scripts --prefix "$(PREFIX)" "./build/$$(npm pack --silent --pack-destination build)"

uninstall:
	npm uninstall --global --prefix "$(PREFIX)" gmap-cli

picture: build
	node scripts/picture.mjs

clean:
	rm -rf dist build
