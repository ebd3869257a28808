package bench

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/waymark/waymark/cmd/internal/workload"
)

// A binary is the real program, with a data folder.
type binary struct{ path, data string }

func (w binary) command(b *testing.B, args ...string) *exec.Cmd {
	return exec.CommandContext(b.Context(), w.path, append(args, "--data", w.data)...)
}

func run(b *testing.B, command *exec.Cmd, input string) {
	var complaints bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	if err := command.Run(); err != nil {
		b.Fatalf("%s: %v\n%s", command, err, &complaints)
	}
}

func build(b *testing.B) string {
	program := filepath.Join(b.TempDir(), "waymark")
	run(b, exec.CommandContext(b.Context(), "go", "build", "-o", program, "../waymark"), "")
	return program
}

func writeTree(b *testing.B, size workload.Size) string {
	file := filepath.Join(b.TempDir(), "tree.json")
	text, err := workload.AppendJSON(nil, size.Tree().Root())
	must(b, err)
	must(b, os.WriteFile(file, text, 0o600))
	return file
}

// install gives a program a data folder with the tree of a JSON file, and an admin.
func install(b *testing.B, program, file string) binary {
	w := binary{program, b.TempDir()}
	run(b, w.command(b, "import", file), "")
	run(b, w.command(b, "user", "add", "admin", "--role", "admin", "--password-stdin"), password)
	return w
}

// A server is a running "waymark serve".
type server struct {
	*exec.Cmd
	url string
}

// serve returns once the server has printed its address.
func (w binary) serve(b *testing.B) server {
	command := w.command(b, "serve", "--listen", "127.0.0.1:0")
	out, err := command.StdoutPipe()
	must(b, err)
	must(b, command.Start())
	line, err := bufio.NewReader(out).ReadString('\n')
	must(b, err)
	return server{command, regexp.MustCompile(`http\S+`).FindString(line)}
}

func (s server) stop(b *testing.B) {
	must(b, s.Process.Signal(os.Interrupt))
	must(b, s.Wait())
}

// procFile returns one of Linux's files about the process.
func (s server) procFile(b *testing.B, name string) string {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", s.Process.Pid, name))
	if err != nil {
		b.Skip("this figure is read from /proc:", err)
	}
	return string(text)
}

func (s server) residentMB(b *testing.B) float64 {
	figure := regexp.MustCompile(`VmRSS:\s*(\d+)`).FindStringSubmatch(s.procFile(b, "status"))[1]
	kilobytes, err := strconv.ParseFloat(figure, 64)
	must(b, err)
	return kilobytes * 1024 / 1e6
}

// waitUntilIdle returns once the process has used no processor time for a moment.
func (s server) waitUntilIdle(b *testing.B) {
	const userTimeField = 13
	for last := ""; ; time.Sleep(300 * time.Millisecond) {
		used := strings.Fields(s.procFile(b, "stat"))[userTimeField]
		if used == last {
			return
		}
		last = used
	}
}

// BenchmarkBinary takes each workload through the real program, from a JSON
// file to a serving console.
func BenchmarkBinary(b *testing.B) {
	program := build(b)
	for _, size := range []workload.Size{workload.Small, workload.Medium, workload.Large} {
		b.Run(size.Name, func(b *testing.B) { benchmarkBinary(b, program, size) })
	}
}

func benchmarkBinary(b *testing.B, program string, size workload.Size) {
	file := writeTree(b, size)
	b.Run("import", func(b *testing.B) {
		for b.Loop() {
			run(b, binary{program, b.TempDir()}.command(b, "import", file), "")
		}
	})

	w := install(b, program, file)
	b.Run("open", func(b *testing.B) {
		for b.Loop() {
			s := w.serve(b)
			b.StopTimer()
			s.stop(b)
			b.StartTimer()
		}
	})

	s := w.serve(b)
	defer s.stop(b)
	console := signIn(b, s.url)
	console.benchmarkPages(b, size)
	b.Run("serving", func(b *testing.B) {
		urls, _ := size.Questions()
		most := 0.0
		for b.Loop() {
			for i, url := range urls {
				if console.try(b, url); i%100 == 0 {
					most = max(most, s.residentMB(b))
				}
			}
		}
		b.ReportMetric(most, "peak-resident-MB")
	})
}
