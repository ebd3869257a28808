package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// answerFlags say how questions are asked, and how answers are printed.
type answerFlags struct {
	Header []string `short:"H" sep:"none" placeholder:"'NAME: VALUE'" help:"A header of the request, for plugins. Repeat it for more."`
	JSON   bool     `help:"Print one JSON object a line."`
	Trace  bool     `help:"Show each step, and the rule behind it."`
}

// An answer is a reply in its JSON form, which can also be put in words.
type answer interface {
	print(io.Writer)
	outcome() (trace resolver.Trace, failure string)
}

// answerAll answers each argument, and for "-" each line of standard input. It
// goes on past a question that cannot be answered, and fails at the end.
func (f answerFlags) answerAll(term terminal, args []string, ask func(string, resolver.Header) (answer, error)) error {
	header, err := resolver.ParseHeader(f.Header...)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(term.out, 64<<10)
	var asked, failed int
	err = eachQuestion(args, flushingReader{term.in, out}, func(question string) error {
		a, err := ask(question, header)
		if err != nil {
			return err
		}
		asked++
		if _, failure := a.outcome(); failure != "" {
			failed++
		}
		return f.write(out, question, a)
	})
	if flushErr := out.Flush(); err == nil {
		err = flushErr
	}
	if err == nil && failed > 0 {
		return fmt.Errorf("%d of %d could not be answered", failed, asked)
	}
	return err
}

func (f answerFlags) write(out io.Writer, question string, a answer) error {
	if f.JSON {
		return printJSON(out, a)
	}
	trace, failure := a.outcome()
	if failure != "" {
		printLine(out, "%.200s → error: %s", question, failure)
	} else {
		a.print(out)
	}
	for line := range strings.Lines(trace.String()) {
		printLine(out, "  %s", strings.TrimSuffix(line, "\n"))
	}
	return nil
}

func eachQuestion(args []string, stdin io.Reader, handle func(string) error) error {
	for _, arg := range args {
		var err error
		if arg == "-" {
			err = eachLine(stdin, handle)
		} else {
			err = handle(arg)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// eachLine trims each line and passes over blank ones. A very long line is cut
// to a length that the resolver still refuses.
func eachLine(in io.Reader, handle func(string) error) error {
	lines := bufio.NewReaderSize(asUTF8(in), 2*resolver.MaxURLLength)
	for inLongLine := false; ; {
		line, cut, err := lines.ReadLine()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if question := strings.TrimSpace(string(line)); err == nil && question != "" && !inLongLine {
			err = handle(question)
		}
		if err != nil {
			return err
		}
		inLongLine = cut
	}
}

// A flushingReader sends the answers so far before it waits for input, so that
// a program can ask one question at a time and a file is still answered in bulk.
type flushingReader struct {
	in  io.Reader
	out *bufio.Writer
}

func (r flushingReader) Read(p []byte) (int, error) {
	if err := r.out.Flush(); err != nil {
		return 0, err
	}
	return r.in.Read(p)
}
