package api

import (
	"bytes"
	"encoding/json"
	"iter"
)

// This file takes valid JSON apart without copying it, so that a list can be
// counted before any memory is spent on its items.

// jsonParts yields the items of a list, or the names and values of an object in
// turn. It yields nothing for any other value. The JSON must be valid and trimmed.
func jsonParts(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		if !isList(data) && !isObject(data) {
			return
		}
		rest := data[1 : len(data)-1]
		for {
			end := partEnd(rest)
			part := bytes.TrimSpace(rest[:end])
			if len(part) == 0 || !yield(part) || end == len(rest) {
				return
			}
			rest = rest[end+1:]
		}
	}
}

// partEnd returns the offset of the first comma or colon outside any string,
// list or object, or else the length of data.
func partEnd(data []byte) int {
	depth := 0
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '"':
			for i++; data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		case ',', ':':
			if depth == 0 {
				return i
			}
		}
	}
	return len(data)
}

func isList(data []byte) bool   { return len(data) > 0 && data[0] == '[' }
func isObject(data []byte) bool { return len(data) > 0 && data[0] == '{' }

// countItems returns the length of a list, or limit+1 if it is longer than limit.
// It returns 0 for any other value.
func countItems(data []byte, limit int) int {
	if !isList(data) {
		return 0
	}
	count := 0
	for range jsonParts(data) {
		count++
		if count > limit {
			break
		}
	}
	return count
}

// decodeString is [json.Unmarshal] for a string. It is much faster for one without escapes.
func decodeString(data []byte) (string, error) {
	if data[0] == '"' && bytes.IndexByte(data, '\\') < 0 {
		return string(data[1 : len(data)-1]), nil
	}
	var text string
	err := json.Unmarshal(data, &text)
	return text, err
}
