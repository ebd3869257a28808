# Extra flags for go test, as in `make test TESTFLAGS=-race`.
TESTFLAGS ?=

.PHONY: run test bench lint generate

# Start the console on loopback, with the demo site.
run:
	go build -o bin/ ./cmd/waymark
	bin/waymark serve --demo --data data/demo

test:
	go test $(TESTFLAGS) ./...

# The figures of docs/performance.md. Narrow it as in `make bench BENCH=Engine/small`.
BENCH ?= .
bench:
	go test ./cmd/waymark/internal/bench -run '^$$' -bench '$(BENCH)' -timeout 30m

# Needs golangci-lint v2 on the PATH.
lint:
	go vet ./...
	golangci-lint run ./...
	go tool templ generate -check

# Rewrite the Go files that are made from templ files.
generate:
	go tool templ generate
