package resolver

// Changed returns the sorted names of the properties that other adds, lacks,
// or has with another value or type.
func (p Props) Changed(other Props) (names []string) {
	if p == other {
		return nil
	}
	for name := range p.Merge(other).All() {
		if p.find(name) != other.find(name) {
			names = append(names, name)
		}
	}
	return names
}
