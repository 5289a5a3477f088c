export CGO_ENABLED := 0

BINARY := ./mapgraph-opa
REGO := policies rego_test

.PHONY: build test race lint

build:
	go build -o $(BINARY) ./cmd/mapgraph-opa

test:
	go test -timeout 40m ./...
	scripts/test-python

# The tests of concurrency, under the race detector, which needs a C compiler.
race:
	CGO_ENABLED=1 go test -race -timeout 30m -run '^TestRace' ./memory ./e2e
	scripts/revocation-without-invalidation

# Needs golangci-lint, regal and the packages of .ci/requirements.txt; .ci/run installs them.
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
