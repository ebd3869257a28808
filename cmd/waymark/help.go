package main

import "strings"

const description = `Try, explain and edit the URL mapping of Apache Sling and AEM.

Examples:

    waymark serve --demo
    waymark resolve --from . --trace https://www.example.com/jobs
    waymark lint --from .`

// examples lays out command lines so that kong does not wrap them.
func examples(lines ...string) string { return "Examples:\n\n    " + strings.Join(lines, "\n    ") }

func (*serveCommand) Help() string {
	return examples("waymark serve --demo", "waymark serve --data data --gateway 127.0.0.1:8081 --origin http://127.0.0.1:4503")
}

func (*resolveCommand) Help() string {
	return examples("waymark resolve --from . --trace https://www.example.com/jobs", "waymark resolve --data data --json -")
}

func (*mapCommand) Help() string {
	return examples("waymark map --from . --request https://www.example.de/ /content/acme/de")
}

func (*importCommand) Help() string {
	return examples("waymark import --data data --dry-run site.zip", "waymark import --server http://127.0.0.1:8080 redirects.csv")
}

func (*backupCommand) Help() string {
	return "To restore a backup, copy it to a new data folder as waymark.db.\n\n" +
		examples("waymark backup --server http://127.0.0.1:8080 monday.db", "waymark backup --data data monday.db")
}
