package resolver

import "strings"

// cutPathParams takes the path parameters, such as ";v=1", out of a path. A run of
// them that is malformed or misplaced is ordinary text.
func cutPathParams(path string) (string, map[string]string) {
	start := strings.IndexByte(path, ';')
	if start < 0 {
		return path, nil
	}
	dot := strings.IndexByte(path[:start], '.')
	afterExtension := dot >= 0
	if afterExtension && strings.Contains(path[dot:start], "/") {
		return path, nil
	}
	params, rest, ok := readParams(path[start:], afterExtension)

	// Before the extension a dot has to come next, and after it a slash.
	misplaced := byte('/')
	if afterExtension {
		misplaced = '.'
	}
	if next := strings.IndexAny(rest, "./"); !ok || next >= 0 && rest[next] == misplaced {
		return path, nil
	}
	return path[:start] + rest, params
}

func readParams(text string, dotsInValues bool) (params map[string]string, rest string, ok bool) {
	valueEnds := ";/."
	if dotsInValues {
		valueEnds = ";/"
	}
	params = map[string]string{}
	for strings.HasPrefix(text, ";") {
		var name string
		if name, text, ok = strings.Cut(text[1:], "="); !ok || strings.ContainsAny(name, ";/.") {
			return nil, "", false
		}
		if quoted, isQuoted := strings.CutPrefix(text, "'"); isQuoted {
			if params[name], text, ok = strings.Cut(quoted, "'"); !ok {
				return nil, "", false
			}
			continue
		}
		end := strings.IndexAny(text, valueEnds)
		if end < 0 {
			end = len(text)
		}
		params[name], text = text[:end], text[end:]
	}
	return params, text, true
}
