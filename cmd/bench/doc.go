// Package bench holds the benchmarks behind docs/development/performance.md. They use the
// product only as its callers do. Run them with "make bench".
package bench
