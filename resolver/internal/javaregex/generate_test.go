package javaregex

import (
	"math/rand/v2"
	"strings"
)

// A generator makes patterns, texts and replacements over a small alphabet, so
// that they often meet.
type generator struct{ *rand.Rand }

func newGenerator(seed uint64) generator { return generator{rand.New(rand.NewPCG(seed, 0))} }

var (
	atoms = strings.Fields(`a a a b b c A / / / . . \. - 1 é 😀 ab /a a.b \n \r \d \w \W \s \S \h \v \R
		[^/] [^/]+ [ab] [^a] [a-c] [A-b] [a-c&&[^b]] [^a[b]] [\w&&[^\d]] []a] [a-] [\d-a] [^a-c&&b-z]
		\p{Alpha} \p{Lower} \P{Upper} \p{Punct} \pL \p{Lu} \p{IsLatin} \x61 \u00e9 \0141 \x{1F600}
		\Qa.\E \Q/\E [\Q^]\E] ^ $ $ \A \z \Z \b \B \1 \2 \k<n> (?i) (?s) (?m) (?d) (?iu) (?-i) (?x)`)
	openers     = strings.Fields(`( ( ( ( ( (?: (?: (?<n> (?> (?= (?! (?<= (?<! (?i: (?s:`)
	quantifiers = strings.Fields(`* * + + ? ? *? +? ?? *+ ++ ?+ {2} {0} {1,} {0,2} {1,2}? {1,3}+`)
	tails       = []string{"", "$", `(\..*)`, "(.*)", "(.+)", "(.*)$", "(.+)$", `(\..*)$`, `(\..+)`, "(.*?)", ".*"}
	letters     = append(strings.Fields(`a a a a b b c A B / / / . . - 1 _ é É 😀`), " ", "\n", "\r", "\r\n", "\u2028", "\u0301")
	junk        = append(strings.Fields(`a b z 1 0 , - - & && ^ $ . * + ? | ( ) ) [ [ ] ] { } \ \ (? < > = ! : i x
		\Q \E \p \x \u \c \k \0 \v \d {2} {1, L # 00 41`), " ", "\n")
	templates = strings.Fields(`/x /x/ $0 $1 $1 $2 $3 $10 $01 ${n} ${m} ${n ${} ${1} $ $x \ \$ \\ \é .`)
)

func (g generator) pick(from []string) string { return from[g.IntN(len(from))] }

// join returns up to most picks.
func (g generator) join(from []string, most int) string {
	var b strings.Builder
	for range g.IntN(most + 1) {
		b.WriteString(g.pick(from))
	}
	return b.String()
}

func (g generator) pattern() string {
	switch g.IntN(8) {
	case 0:
		return g.join(junk, 7)
	case 1:
		return g.nearLiteral()
	case 2, 3:
		return "^" + g.expression(2)
	}
	return g.expression(2)
}

func (g generator) nearLiteral() string {
	return g.pick([]string{"^", "^[^/]+/[^/]+"}) + g.join(strings.Fields(`/ / a b . \. é \r`), 3) + g.pick(tails)
}

func (g generator) expression(depth int) string {
	var b strings.Builder
	for range 1 + g.IntN(3) {
		if depth > 0 && g.IntN(3) == 0 {
			b.WriteString(g.pick(openers) + g.expression(depth-1) + ")")
		} else {
			b.WriteString(g.pick(atoms))
		}
		if g.IntN(3) == 0 {
			b.WriteString(g.pick(quantifiers))
		}
		if g.IntN(8) == 0 {
			b.WriteByte('|')
		}
	}
	return b.String()
}

// text returns noise, or half the time noise after a sample of p, if p is not nil.
func (g generator) text(p *Pattern) string {
	if p != nil && g.IntN(2) == 0 {
		if samples := p.Samples(); len(samples) > 0 {
			return g.pick(samples) + g.join(letters, 2)
		}
	}
	return g.join(letters, 6)
}

func (g generator) replacement() string { return g.join(templates, 2) }
