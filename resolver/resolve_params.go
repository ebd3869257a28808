package resolver

import "strings"

// asksForVersion reports whether path parameters name a stored version of the
// resource. The tree holds no versions, so such a path finds nothing.
func asksForVersion(params map[string]string) bool {
	_, ok := params["v"]
	return ok
}

// cutPathParams takes the path parameters, such as ";v=1", out of a path. They
// may stand before the extension ("/a;v=1.html") or after it ("/a.html;v=1").
// A run of them that is malformed or misplaced is ordinary text.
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
	params, rest, ok := readPathParams(path[start:], afterExtension)
	if !ok {
		return path, nil
	}

	// Before the extension the next separator has to be a dot, and after it a slash.
	separator := byte('.')
	if afterExtension {
		separator = '/'
	}
	if next := strings.IndexAny(rest, "./"); next >= 0 && rest[next] != separator {
		return path, nil
	}
	return path[:start] + rest, params
}

// readPathParams reads each ";name=value" or ";name='value'" at the start of
// text. It reports false if one is malformed. A name with no value is dropped if
// a parameter follows it.
func readPathParams(text string, dotsInValues bool) (params map[string]string, rest string, ok bool) {
	valueEnds := ";/."
	if dotsInValues {
		valueEnds = ";/"
	}
	params = map[string]string{}
	for strings.HasPrefix(text, ";") {
		name, afterName, hasValue := strings.Cut(text[1:], "=")
		if !hasValue || strings.ContainsAny(name, "/.") {
			return nil, "", false
		}
		name = name[strings.LastIndexByte(name, ';')+1:]
		if quoted, isQuoted := strings.CutPrefix(afterName, "'"); isQuoted {
			value, afterValue, closed := strings.Cut(quoted, "'")
			if !closed {
				return nil, "", false
			}
			params[name] = value
			text = afterValue
			continue
		}
		end := strings.IndexAny(afterName, valueEnds)
		switch {
		case strings.HasPrefix(afterName, "."): // No value begins with a dot.
			end = 0
		case end < 0:
			end = len(afterName)
		}
		params[name] = afterName[:end]
		text = afterName[end:]
	}
	return params, text, true
}
