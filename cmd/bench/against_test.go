package bench

import (
	"flag"
	"net/http"
	"os/exec"
	"strconv"
	"testing"
	"time"

	"github.com/waymark/waymark/cmd/internal/workload"
)

var otherProgram = flag.String("against", "",
	"another waymark program, which takes turns with this one in BenchmarkVersion and BenchmarkLiveChecks")

// programs returns this program, and then the other one if there is one.
func programs(b *testing.B) []string {
	if *otherProgram == "" {
		return []string{build(b)}
	}
	return []string{build(b), *otherProgram}
}

// reportAgainst reports the first program's figure, and that of any other beside it.
func reportAgainst(b *testing.B, unit string, figures []float64) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(figures[0], unit)
	if len(figures) > 1 {
		b.ReportMetric(figures[1], "other-"+unit)
		b.ReportMetric(100*figures[0]/figures[1], "%-of-other")
	}
}

// timeInTurn has each of the programs do its work ten times in a row. It then waits, since
// a server may still be collecting its garbage. The medians count.
func timeInTurn(b *testing.B, count int, work func(program int)) {
	times := make([][]float64, count)
	for b.Loop() {
		for i := range count {
			for range 10 {
				start := time.Now()
				work(i)
				times[i] = append(times[i], time.Since(start).Seconds()*1000)
			}
			time.Sleep(300 * time.Millisecond)
		}
	}
	medians := make([]float64, count)
	for i := range count {
		medians[i] = median(times[i])
	}
	reportAgainst(b, "ms", medians)
}

// BenchmarkVersion times "waymark --version", which is what every command pays to start.
func BenchmarkVersion(b *testing.B) {
	paths := programs(b)
	timeInTurn(b, len(paths), func(i int) { must(b, exec.CommandContext(b.Context(), paths[i], "--version").Run()) })
}

// BenchmarkLiveChecks times what the console does after a keystroke on the large site,
// once the first lint has ended. No value is typed twice.
func BenchmarkLiveChecks(b *testing.B) {
	size := workload.Large
	file := writeTree(b, size)
	var consoles []console
	for _, program := range programs(b) {
		s := install(b, program, file).serve(b)
		defer s.stop(b)
		consoles = append(consoles, signIn(b, s.url))
		s.waitUntilIdle(b)
	}

	last := size.Sites - 1
	page := workload.Page(last, 343)
	typed := int64(36 * 36) // three characters
	check := func(name, path string, fields func(value string) []string) {
		b.Run(name, func(b *testing.B) {
			timeInTurn(b, len(consoles), func(i int) {
				typed++
				consoles[i].send(b, http.MethodPost, path, fields(strconv.FormatInt(typed, 36))...)
			})
		})
	}
	check("alias", "/pages/check", func(value string) []string {
		return []string{"path", page, "alias-0", value, "alias-0-was", ""}
	})
	check("vanity", "/pages/check", func(value string) []string {
		return []string{"path", page, "vanity-0", "/" + value, "vanity-0-was", ""}
	})
	// A longer one goes before the rule of each of the 2,000 hosts.
	check("long-vanity", "/pages/check", func(value string) []string {
		return []string{"path", page, "vanity-0", "/summer-sale-" + value, "vanity-0-was", ""}
	})
	check("rule", "/hosts/preview", func(value string) []string {
		url := "https://" + workload.Host(last) + "/" + value + "/"
		return []string{"url", url, "scope", "below", "do", "serve", "tree", workload.Root(last)}
	})
}
