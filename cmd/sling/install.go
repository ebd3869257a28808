package main

import (
	"context"
	_ "embed" // for the list of bundles
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed bundles.txt
var bundleList string

// An artifact is one file in a Maven repository.
type artifact struct{ group, name, version, extension string }

var (
	framework = artifact{"org.apache.felix", "org.apache.felix.framework", "7.0.5", "jar"}
	launcher  = artifact{"org.apache.sling", "org.apache.sling.feature.launcher", "1.3.4", "tar.gz"}
)

func (a artifact) id() string { return a.group + ":" + a.name + ":" + a.version }

// file returns where Maven keeps the artifact on this machine.
func (a artifact) file() string {
	folder := filepath.Join(localRepository(), strings.ReplaceAll(a.group, ".", "/"), a.name, a.version)
	return filepath.Join(folder, a.name+"-"+a.version+"."+a.extension)
}

func (a artifact) isMissing() bool {
	_, err := os.Stat(a.file())
	return err != nil
}

func localRepository() string {
	home, _ := os.UserHomeDir() // Without one, the repository lies in the current folder.
	repository, _ := filepath.Abs(filepath.Join(home, ".m2", "repository"))
	return repository
}

// A bundle is an artifact that the framework starts.
type bundle struct {
	artifact
	startLevel string
}

// bundles reads bundles.txt, whose first line explains its format.
func bundles() []bundle {
	var all []bundle
	for line := range strings.Lines(bundleList) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		words := strings.Fields(line)
		startLevel := words[0]
		group := words[1]
		for _, word := range words[2:] {
			name, version, _ := strings.Cut(word, ":")
			if strings.HasPrefix(name, ".") {
				name = group + name
			}
			all = append(all, bundle{artifact{group, name, version, "jar"}, startLevel})
		}
	}
	return all
}

const (
	pomFormat = `<project><modelVersion>4.0.0</modelVersion>
<groupId>test</groupId><artifactId>sling</artifactId><version>1</version><packaging>pom</packaging>
<dependencies>%s</dependencies></project>`
	dependencyFormat = `
<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version><type>%s</type>
<exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions></dependency>`
)

// install has Maven download the artifacts, unless they are all there.
func install(ctx context.Context) error {
	wanted := []artifact{framework, launcher}
	for _, b := range bundles() {
		wanted = append(wanted, b.artifact)
	}
	if !slices.ContainsFunc(wanted, artifact.isMissing) {
		return nil
	}

	folder, err := os.MkdirTemp("", "waymark-sling")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	var dependencies []byte
	for _, a := range wanted {
		dependencies = fmt.Appendf(dependencies, dependencyFormat, a.group, a.name, a.version, a.extension)
	}
	pom := fmt.Appendf(nil, pomFormat, dependencies)
	if err := os.WriteFile(filepath.Join(folder, "pom.xml"), pom, 0o600); err != nil {
		return err
	}

	fmt.Fprintln(os.Stderr, "Downloading Sling's bundles with Maven.")
	maven := exec.CommandContext(ctx, "mvn", "-B", "-q", "-Dmaven.repo.local="+localRepository(), "dependency:resolve")
	maven.Dir = folder
	if printed, err := maven.CombinedOutput(); err != nil {
		return fmt.Errorf("mvn: %w\n%s", err, printed)
	}
	return nil
}
