# Extra flags for go test, as in `make test TESTFLAGS=-race`.
TESTFLAGS ?=

.PHONY: run test bench bench-gateway screenshot lint generate

# Start the console and the gateway on loopback, with the demo site.
run:
	go build -o bin/ ./cmd/waymark
	bin/waymark serve --demo --data data/demo --gateway 127.0.0.1:8081

test:
	go test $(TESTFLAGS) ./...

# The figures of docs/performance.md. Narrow it as in `make bench BENCH=Engine/small`.
BENCH ?= .
bench:
	go test ./cmd/waymark/internal/bench -run '^$$' -bench '$(BENCH)' -timeout 30m

# The gateway against a bare Go handler and nginx. Needs wrk and nginx.
SIZE ?= large
DURATION ?= 10s
bench-gateway:
	go test ./cmd/waymark/internal/bench -run '^$$' -bench 'Gateway/$(SIZE)' -benchtime 3x -timeout 30m -v -load $(DURATION)

# The README's picture. Needs Chromium.
screenshot:
	go run ./cmd/waymark/internal/screenshot https://www.example.de/produkte/fahrraeder.print.html docs/trace.png

# Needs golangci-lint v2 on the PATH.
lint:
	go vet ./...
	golangci-lint run ./...
	go tool templ generate -check

# Rewrite the Go files that are made from templ files.
generate:
	go tool templ generate
