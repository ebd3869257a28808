package main

import (
	"context"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// publicPackages returns the packages that another module can import.
func (v *version) publicPackages() []*types.Package {
	var public []*types.Package
	for _, p := range v.packages {
		internal := slices.Contains(strings.Split(p.PkgPath, "/"), "internal")
		if p.Name != "main" && !internal {
			public = append(public, p.Types)
		}
	}
	return public
}

func incompatibleGoNames(release, current *version) []promise {
	const module = "github.com/waymark/waymark"
	report := apidiff.ModuleChanges(
		&apidiff.Module{Path: module, Packages: release.publicPackages()},
		&apidiff.Module{Path: module, Packages: current.publicPackages()},
	)
	var broken []promise
	for _, change := range report.Changes {
		if !change.Compatible {
			broken = append(broken, promise(change.Message))
		}
	}
	slices.Sort(broken)
	return broken
}

// jsonTagPromises lists the JSON names of exported structs' fields, which apidiff does not look at.
func jsonTagPromises(_ context.Context, v *version, _ *sample) ([]promise, error) {
	var promises []promise
	for _, p := range v.publicPackages() {
		for _, name := range p.Scope().Names() {
			object := p.Scope().Lookup(name)
			fields, isStruct := object.Type().Underlying().(*types.Struct)
			if !isStruct || !object.Exported() {
				continue
			}
			for i := range fields.NumFields() {
				if tag, ok := reflect.StructTag(fields.Tag(i)).Lookup("json"); ok {
					field := fields.Field(i).Name()
					promises = append(promises, promisef("%s.%s.%s is %q in JSON", p.Name(), name, field, tag))
				}
			}
		}
	}
	return promises, nil
}
