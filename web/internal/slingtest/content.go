package slingtest

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/waymark/waymark/resolver"
)

const configPath = "/system/console/configMgr/"

// ResolverPID names the OSGi configuration of the resolver.
const ResolverPID = "org.apache.sling.jcr.resource.internal.JcrResourceResolverFactoryImpl"

// Reset puts the server back into the state in which [Start] returns it.
func (s *Server) Reset() {
	s.t.Helper()
	if s.Do(http.MethodGet, configPath+ResolverPID+".json", nil).Body != "[]" {
		s.Post(configPath+ResolverPID, url.Values{"apply": {"true"}, "delete": {"true"}})
		s.awaitResolver()
	}
	deletions := url.Values{"/conf@Delete": {""}}
	for _, parent := range []string{"/content", "/etc"} {
		for child := range s.Read(parent, 1).Children() {
			if parent == "/content" || strings.HasPrefix(child.Name(), "map") {
				deletions.Set(parent+"/"+child.Name()+"@Delete", "")
			}
		}
	}
	deletions.Del("/content/rep:policy@Delete")
	s.Post("/apps", deletions)
	s.Post("/apps", url.Values{
		"/etc/map/jcr:primaryType":      {"sling:Folder"},
		"/etc/map/http/jcr:primaryType": {"sling:Folder"},
	})
}

// awaitResolver waits while the resolver restarts, as it does after a change of its settings.
func (s *Server) awaitResolver() {
	s.t.Helper()
	successes := 0
	s.Await("the resolver is back", func() bool {
		successes++
		if s.Do(http.MethodPost, "/apps", url.Values{":operation": {"nop"}}).Status != http.StatusOK {
			successes = 0
		}
		return successes == 20
	})
}

// Configure replaces the resolver's settings, which are given by their OSGi names.
func (s *Server) Configure(settings url.Values) {
	s.t.Helper()
	form := url.Values{"apply": {"true"}}
	var names []string
	for name, values := range settings {
		form[name] = values
		names = append(names, name)
	}
	form.Set("propertylist", strings.Join(names, ","))
	s.Post(configPath+ResolverPID, form)
	s.awaitResolver()
}

// Read returns the node at a path with that many levels below it, or nil if there is none.
func (s *Server) Read(path string, levels int) *resolver.Node {
	s.t.Helper()
	answer := s.Do(http.MethodGet, fmt.Sprintf("%s/.%d.json", (&url.URL{Path: path}).EscapedPath(), levels), nil)
	if answer.Status == http.StatusNotFound {
		return nil
	}
	tree, err := resolver.ParseTree([]byte(answer.Body))
	if err != nil {
		s.t.Fatalf("read %s: status %d: %v", path, answer.Status, err)
	}
	return tree.Root()
}

// Load adds the children of a Sling JSON object below a node that exists, in place of any
// of the same name. Give the nodes types: without one, a child of a folder keeps no order.
func (s *Server) Load(parent, json string) {
	s.t.Helper()
	s.Post(parent, url.Values{
		":operation": {"import"}, ":contentType": {"json"}, ":content": {json}, ":replace": {"true"},
	})
}

// Set writes a text property, or a list if there are several values, and with none removes it.
// It creates the nodes that are missing.
func (s *Server) Set(path, name string, values ...string) {
	s.t.Helper()
	field := path + "/" + name
	s.Post("/apps", url.Values{field + "@Delete": {""}, field: values})
}

// Delete removes a node.
func (s *Server) Delete(path string) {
	s.t.Helper()
	s.Post("/apps", url.Values{path + "@Delete": {""}})
}

// Move gives a node another path, whose parent exists.
func (s *Server) Move(from, to string) {
	s.t.Helper()
	s.Post("/apps", url.Values{to + "@MoveFrom": {from}})
}

// RepoInit runs a repoinit script, and waits until it has ended well.
func (s *Server) RepoInit(script string) {
	s.t.Helper()
	// The server creates paths first and sets properties last, whatever their order in the script.
	marker := "/apps/done-" + rand.Text()
	ending := fmt.Sprintf("\ncreate path (sling:Folder) %s\nset properties on %[1]s\n  set done to true\nend\n", marker)
	s.Post(configPath+url.PathEscape("[Temporary PID replaced by real PID upon save]"), url.Values{
		"apply":        {"true"},
		"factoryPid":   {"org.apache.sling.jcr.repoinit.RepositoryInitializer"},
		"propertylist": {"scripts"},
		"scripts":      {script + ending},
	})
	s.Await("the repoinit script has run", func() bool { return s.Read(marker, 0).Props().Has("done") })
}

// Install hands a content package to the server, which installs it within some seconds.
// It takes the place of the package that was handed over last, as a new version does.
func (s *Server) Install(zip []byte) {
	s.t.Helper()
	s.installFile("package.zip", zip)
}

// InstallConfiguration installs a .cfg.json file until the test ends, and waits until
// the server has taken it. It has to differ from the service's present configuration.
func (s *Server) InstallConfiguration(pid string, json []byte) {
	s.t.Helper()
	current := func() string { return s.Do(http.MethodGet, configPath+pid+".json", nil).Body }
	before := current()
	file := s.installFile(pid+".cfg.json", json)
	s.t.Cleanup(func() {
		if os.Remove(file) == nil { // The cleanup of a later version may have removed it.
			s.Await("the configuration is gone", func() bool { return current() == "[]" })
			s.awaitResolver()
		}
	})
	s.Await("the configuration is installed", func() bool { return current() != before })
	s.awaitResolver()
}

// installFile puts a file into the folder that the server watches, and returns its path.
func (s *Server) installFile(name string, data []byte) string {
	s.t.Helper()
	// The server must not see the file before it is whole.
	draft := filepath.Join(s.folder, name)
	file := filepath.Join(s.folder, "install", name)
	if err := os.WriteFile(draft, data, 0o600); err != nil {
		s.t.Fatal(err)
	}
	if err := os.Rename(draft, file); err != nil {
		s.t.Fatal(err)
	}
	return file
}
