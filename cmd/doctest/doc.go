// Package doctest holds the tests of the manual: its links, and the commands of Getting started.
package doctest
