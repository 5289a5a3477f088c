export CGO_ENABLED := 0

BINARY := ./mapgraph-opa
REGO := policies rego_test internal/study/experiment/methods
VERSION ?= $(shell git describe --tags --always --dirty)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

SEQUENCES ?= 10000

.PHONY: build test race hostile lint release

build:
	go build -o $(BINARY) ./cmd/mapgraph-opa

test:
	go test -timeout 60m ./...
	scripts/test-python

# The tests of concurrency, under the race detector, which needs a C compiler.
race:
	CGO_ENABLED=1 go test -race -timeout 30m -run '^TestRace' ./memory ./e2e
	scripts/revocation-without-invalidation

# Each promise against a hostile agent, on new random sequences, and then with each of its protections removed.
hostile:
	go test ./memory -count 1 -timeout 0 -v -run '^TestHostileAgent$$/^everyday$$' -rapid.checks $(SEQUENCES)
	go test ./memory -count 1 -run '^TestHostileAgentSucceeds'

# Needs golangci-lint, regal, actionlint and the packages of .ci/requirements.txt; .ci/run installs them.
lint: build
	test -z "$$(gofmt -l .)" || { gofmt -d .; exit 1; }
	go vet ./...
	golangci-lint run ./...
	$(BINARY) fmt --fail --list $(REGO)
	$(BINARY) check --strict policies
	regal lint $(REGO)
	ruff check .
	ruff format --check .
	mypy
	actionlint

# One binary for each platform, and their checksums, in dist/.
release:
	rm -rf dist
	for platform in $(PLATFORMS); do \
		export GOOS=$${platform%/*} GOARCH=$${platform#*/}; \
		go build -trimpath -ldflags "-s -w -X $$(go list ./internal/cli).version=$(VERSION)" \
			-o dist/mapgraph-opa_$${GOOS}_$${GOARCH}$$(go env GOEXE) ./cmd/mapgraph-opa || exit 1; \
	done
	cd dist && shasum -a 256 mapgraph-opa_* > SHA256SUMS
