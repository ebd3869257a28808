# Extra flags for go test, as in `make test TESTFLAGS=-race`.
TESTFLAGS ?=

.PHONY: run sling quick test compat fuzz crash-test dist bench bench-gateway screenshot lint generate

# Start the console and the gateway on loopback, with the demo site.
run:
	go build -o bin/ ./cmd/waymark
	bin/waymark serve --demo --data data/demo --gateway 127.0.0.1:8081

# Start a real Apache Sling on loopback, with the demo site. Needs Java 17 and Maven.
sling:
	go run ./cmd/sling -demo -port 4503 data/sling-server

# The tests that need no browser, other server or long wait.
quick:
	go test -short $(TESTFLAGS) ./...

test:
	go test -timeout 30m $(TESTFLAGS) ./...

# Fail if a name or a store of a release no longer works. Needs the git history.
RELEASES = 38f06ed
compat:
	go run ./cmd/compat $(RELEASES)

# Kill the program during edits and imports, and see that nothing is lost.
KILLS ?= 200
SEED ?= 1
crash-test:
	go build -o bin/ ./cmd/waymark
	go test ./cmd/waymark -run '^TestKill' -count 1 -timeout 60m -v -program '$(CURDIR)/bin/waymark' -kills $(KILLS) -seed $(SEED)

# An archive for each platform, and their checksums, in dist/. Needs tar and zip.
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
SHA256 ?= $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)
dist:
	rm -rf dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=waymark-$(VERSION)-$$os-$$arch; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch go build -trimpath -ldflags '-s -w -X main.release=$(VERSION)' -o dist/$$name/ ./cmd/waymark; \
		cp -R README.md docs dist/$$name/; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -czf dist/$$name.tar.gz -C dist $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && $(SHA256) waymark-* > SHA256SUMS

# Fuzz each parser in turn. Narrow it as in `make fuzz FUZZ=Header FUZZTIME=10s`.
# An input that fails is left in the package's testdata/fuzz: commit it with the fix.
FUZZ ?=
FUZZTIME ?= 2m
fuzz:
	@grep -roE --include='*_test.go' '^func Fuzz[A-Za-z0-9]+' . | sed 's/:func / /' | grep -e '$(FUZZ)' | \
	while read -r file name; do \
		echo "$$file: $$name"; \
		go test $(TESTFLAGS) "$${file%/*}" -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 100x || exit; \
	done

# The figures of docs/development/performance.md. Narrow it as in `make bench BENCH=Engine/small`.
BENCH ?= .
bench:
	go test ./cmd/bench -run '^$$' -bench '$(BENCH)' -timeout 30m
	go test ./web/internal/sling/pull -run '^$$' -bench '$(BENCH)' -benchtime 3x

# The gateway against a bare Go handler and nginx. Needs wrk and nginx.
SIZE ?= large
DURATION ?= 10s
bench-gateway:
	go test ./cmd/bench -run '^$$' -bench 'Gateway/$(SIZE)' -benchtime 3x -timeout 30m -v -load $(DURATION)

# The manual's pictures. Needs Chromium.
screenshot:
	go run ./cmd/screenshot docs/images

# Needs golangci-lint v2 on the PATH.
lint:
	go vet ./...
	go run ./cmd/stylecheck .
	golangci-lint run ./...
	go tool templ generate -check

# Rewrite the Go files that are made from templ files.
generate:
	go tool templ generate
