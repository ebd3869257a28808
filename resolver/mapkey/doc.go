// Package mapkey reads and writes the texts that a map rule is made from.
package mapkey
