package contentpackage

import (
	"strconv"

	"github.com/waymark/waymark/resolver"
)

const (
	primaryType = "jcr:primaryType"
	mixinTypes  = "jcr:mixinTypes"

	mappingType      = "sling:Mapping"       // ordered, with a few properties
	orderedType      = "sling:OrderedFolder" // ordered, with any properties
	folderType       = "sling:Folder"        // not ordered
	unstructuredType = "nt:unstructured"     // like orderedType, but refused by an nt:folder
)

// isServerOwned reports whether a repository keeps this property itself. An
// identifier in a package even displaces the node that has it, wherever that is.
func isServerOwned(name string) bool {
	switch name {
	case "jcr:uuid", "jcr:created", "jcr:createdBy",
		"jcr:baseVersion", "jcr:predecessors", "jcr:versionHistory", "jcr:isCheckedOut":
		return true
	}
	return false
}

// nodeType returns the node's own type if that keeps its children in order and
// allows its properties, and otherwise one that does.
func nodeType(props resolver.Props, children int, top bool) string {
	own := props.Text(primaryType)
	switch {
	case own == orderedType,
		own == folderType && children < 2,
		own == unstructuredType && !top:
		return own
	case (own == mappingType || isRule(props)) && fitsMapping(props):
		return mappingType
	}
	return orderedType
}

// fitsMapping reports whether the type sling:Mapping allows all these properties.
func fitsMapping(props resolver.Props) bool {
	for name, value := range props.All() {
		fits := name == primaryType || name == mixinTypes
		switch name {
		case resolver.PropInternalRedirect:
			fits = value.Type == resolver.TypeString
		case resolver.PropMatch, resolver.PropRedirect, "sling:resourceType":
			fits = value.Type == resolver.TypeString && !value.List
		case resolver.PropStatus:
			_, err := strconv.ParseInt(props.Text(name), 10, 64)
			convertsToLong := value.Type == resolver.TypeLong || value.Type == resolver.TypeString
			fits = err == nil && !value.List && convertsToLong
		}
		if !fits {
			return false
		}
	}
	return true
}
