// Sling runs a real Apache Sling on loopback, for tests and for trying Waymark.
// It needs Java 17 and Maven. Its admin has the password "admin", and one service
// user may do everything, so it is not fit for anything else.
//
// Usage:
//
//	sling [-port N] [-demo] [-until-eof] FOLDER
//	sling -install
//
// The folder keeps the repository and the log. Once the server answers, the
// program prints "Sling is at URL", and runs until it is interrupted.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"syscall"
)

var (
	port        = flag.Int("port", 0, "the port; 0 takes a free one")
	withDemo    = flag.Bool("demo", false, "load the demo site, unless it is there")
	untilEOF    = flag.Bool("until-eof", false, "also stop when standard input ends, so that a killed test leaves no server behind")
	installOnly = flag.Bool("install", false, "only download the bundles")
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("sling: ")
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if *untilEOF {
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin) // An error ends the input too.
			stop()
		}()
	}
	if err := install(ctx); err != nil || *installOnly {
		return err
	}
	if flag.NArg() != 1 {
		return errors.New("name the folder for the repository")
	}

	s, err := start(ctx, flag.Arg(0), *port)
	if err != nil {
		return err
	}
	defer func() {
		stop()
		<-s.ended
	}()
	if err := s.awaitReady(ctx); err != nil {
		return err
	}
	if *withDemo {
		if err := s.loadDemo(ctx); err != nil {
			return fmt.Errorf("load the demo site: %w", err)
		}
	}
	fmt.Println("Sling is at", s.url)
	if *withDemo {
		fmt.Printf("In another terminal:\n\n    WAYMARK_SLING_USER=%s WAYMARK_SLING_PASSWORD=%s waymark serve --data data/sling --sling %s\n", admin, admin, s.url)
	}
	select {
	case <-ctx.Done():
		return nil
	case <-s.ended:
		return fmt.Errorf("the server has stopped: see %s", s.logFile)
	}
}
