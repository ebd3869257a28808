package views

import "strconv"

// counted returns "1 thing" or "2 things".
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}

// thousands writes 4200 as "4,200".
func thousands(n uint64) string {
	text := strconv.FormatUint(n, 10)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

func hitCount(n uint64) string {
	if n == 1 {
		return "1 hit"
	}
	return thousands(n) + " hits"
}
