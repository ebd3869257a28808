package bench

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/waymark/waymark/cmd/internal/workload"
)

// nginxHead keeps nginx in its own folder, and its connections open as Go does.
const nginxHead = `daemon off; worker_processes auto; pid nginx.pid; error_log stderr;
events {}
http {
access_log off; keepalive_requests 1000000000; server_names_hash_max_size 16384;
client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
`

// startNginx serves the redirects as one would write them by hand: a server
// block for each host, and a location for each folder.
func startNginx(b *testing.B, nginx string, redirects []workload.Redirect) (url string) {
	blocks := map[string]string{}
	for _, r := range redirects {
		rewrite := fmt.Sprintf("rewrite ^%s(.*) %s$1 permanent;", r.From, r.To)
		if r.Scheme == "http" {
			blocks[r.Host] += fmt.Sprintf("if ($http_x_forwarded_proto = http) { %s }\n", rewrite)
		} else {
			blocks[r.Host] += fmt.Sprintf("location %s { %s }\n", r.From, rewrite)
		}
	}
	address, dir := freeAddress(b), b.TempDir()
	var servers strings.Builder
	for host, block := range blocks {
		fmt.Fprintf(&servers, "server { listen %s; server_name %s;\n%s}\n", address, host, block)
	}
	must(b, os.WriteFile(filepath.Join(dir, "nginx.conf"), []byte(nginxHead+servers.String()+"}\n"), 0o600))
	startProcess(b, exec.CommandContext(b.Context(), nginx, "-p", dir, "-c", "nginx.conf", "-e", "stderr"), address)
	return "http://" + address
}

func freeAddress(b *testing.B) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(b, err)
	defer listener.Close()
	return listener.Addr().String()
}

// startProcess returns once a server listens. It ends with the benchmark.
func startProcess(b *testing.B, command *exec.Cmd, address string) {
	command.Stderr = b.Output()
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	must(b, command.Start())
	b.Cleanup(func() { _ = command.Wait() }) // Its error is the signal.
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if connection, err := net.Dial("tcp", address); err == nil {
			must(b, connection.Close())
			return
		}
	}
	b.Fatalf("%s does not listen", command)
}
