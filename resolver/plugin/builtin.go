package plugin

// Builtin returns the factories that every resolver knows, by name.
func Builtin() map[string]Factory {
	return map[string]Factory{
		"language": newLanguage,
		"header":   newSelector(headerValue),
		"cookie":   newSelector(cookieValue),
		"query":    newSelector(queryValue),
	}
}
