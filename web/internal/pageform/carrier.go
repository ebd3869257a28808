package pageform

// Carrier returns the path of the node that a stored row was read from.
func (p Page) Carrier(row Row) string { return p.carrierPath(row.Was.carrier) }
