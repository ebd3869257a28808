package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	maxColumns = 120
	tabWidth   = 4
	maxTerms   = 4
	// A line may run over if it holds a string this long, so that messages stay whole and can be searched for.
	longString = 70
)

// A rule is one thing that stylecheck looks for. Its text says what to do.
type rule string

const (
	mixedOperators rule = "put parentheses around && inside ||, or name that part"
	longCondition  rule = "name the parts of this long condition"
	manyAssigned   rule = "assign one value a line"
	headerEffect   rule = "change state on a line of its own, not in the header"
	errorStyle     rule = "write an error in lower case, as one sentence with no full stop"
	longLine       rule = "break this line"
)

// A report is a place that breaks a rule.
type report struct {
	file string
	line int
	rule rule
}

func (r report) String() string { return fmt.Sprintf("%s:%d: %s", r.file, r.line, r.rule) }

// A checker gathers the reports of one file.
type checker struct {
	file        *token.File
	reports     []report
	longStrings map[int]bool // the lines that hold one
}

func checkFile(path string, source []byte) ([]report, error) {
	files := token.NewFileSet()
	syntax, err := parser.ParseFile(files, path, source, parser.ParseComments)
	if err != nil {
		return nil, err
	}
	c := checker{file: files.File(syntax.Pos()), longStrings: map[int]bool{}}
	ast.PreorderStack(syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		if len(stack) > 0 {
			c.checkNode(node, stack[len(stack)-1])
		}
		return true
	})
	if !ast.IsGenerated(syntax) {
		c.checkLines(string(source))
	}
	return slices.Compact(c.reports), nil
}

func (c *checker) report(node ast.Node, broken rule) {
	c.reports = append(c.reports, report{c.file.Name(), c.file.Line(node.Pos()), broken})
}

func (c *checker) checkNode(node, parent ast.Node) {
	switch node := node.(type) {
	case *ast.BinaryExpr:
		c.checkCondition(node, parent)
	case *ast.AssignStmt:
		c.checkAssignment(node, parent)
	case *ast.IfStmt:
		c.checkHeader(node.Init)
	case *ast.SwitchStmt:
		c.checkHeader(node.Init)
	case *ast.CallExpr:
		c.checkErrorText(node)
	case *ast.BasicLit:
		if len(node.Value) >= longString {
			for line := c.file.Line(node.Pos()); line <= c.file.Line(node.End()); line++ {
				c.longStrings[line] = true
			}
		}
	}
}

func (c *checker) checkCondition(condition *ast.BinaryExpr, parent ast.Node) {
	outer, nested := parent.(*ast.BinaryExpr)
	if condition.Op == token.LAND && nested && outer.Op == token.LOR {
		c.report(condition, mixedOperators)
	}
	if !nested && countTerms(condition) > maxTerms {
		c.report(condition, longCondition)
	}
}

// countTerms returns how many operands are joined by && and ||.
func countTerms(expr ast.Expr) int {
	binary, ok := ast.Unparen(expr).(*ast.BinaryExpr)
	if ok && (binary.Op == token.LAND || binary.Op == token.LOR) {
		return countTerms(binary.X) + countTerms(binary.Y)
	}
	return 1
}

// checkAssignment allows a swap and a loop's header, which need several values at once.
func (c *checker) checkAssignment(assignment *ast.AssignStmt, parent ast.Node) {
	if len(assignment.Rhs) < 2 {
		return
	}
	_, inLoopHeader := parent.(*ast.ForStmt)
	first := types.ExprString(assignment.Lhs[0])
	isSwap := first == types.ExprString(assignment.Rhs[1])
	byTempl := strings.HasPrefix(first, "templ_")
	if !inLoopHeader && !isSwap && !byTempl {
		c.report(assignment, manyAssigned)
	}
}

// checkHeader allows a declaration, and a call whose last result is err or ok.
func (c *checker) checkHeader(header ast.Stmt) {
	if header == nil {
		return
	}
	if assignment, ok := header.(*ast.AssignStmt); ok {
		last := types.ExprString(assignment.Lhs[len(assignment.Lhs)-1])
		if assignment.Tok == token.DEFINE || last == "err" || last == "ok" {
			return
		}
	}
	c.report(header, headerEffect)
}

var (
	errorConstructor = regexp.MustCompile(`(^errors\.New|[eE]rrorf|[eE]rrorAt)$`)
	capitalized      = regexp.MustCompile(`^[A-Z][a-z]*[ ,]`)
	properName       = regexp.MustCompile(`^(Apache|Excel|Java|Sling|Waymark|Windows)\b`)
	fullStop         = regexp.MustCompile(`[^. ]\.($| [A-Z])`)
)

// checkErrorText looks at the first string that is passed to a maker of errors.
func (c *checker) checkErrorText(call *ast.CallExpr) {
	if !errorConstructor.MatchString(types.ExprString(call.Fun)) {
		return
	}
	for _, arg := range call.Args {
		literal, ok := arg.(*ast.BasicLit)
		if !ok || literal.Kind != token.STRING {
			continue
		}
		text, _ := strconv.Unquote(literal.Value) // The parser has accepted it.
		wrongCapital := capitalized.MatchString(text) && !properName.MatchString(text)
		if wrongCapital || fullStop.MatchString(text) {
			c.report(literal, errorStyle)
		}
		return
	}
}

func (c *checker) checkLines(source string) {
	for i, text := range strings.Split(source, "\n") {
		line := i + 1
		columns := utf8.RuneCountInString(text) + strings.Count(text, "\t")*(tabWidth-1)
		if columns > maxColumns && !c.longStrings[line] {
			c.reports = append(c.reports, report{c.file.Name(), line, longLine})
		}
	}
}
