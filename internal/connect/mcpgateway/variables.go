package mcpgateway

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// variable matches ${NAME}, ${env:NAME} and ${input:NAME}, each with an optional :-default.
var variable = regexp.MustCompile(`\$\{(env:|input:)?([A-Za-z_][\w-]*|/)(:-[^}]*)?\}`)

// expand fills in the variables of an entry, as hosts do.
func (e *entry) expand() error {
	var faults []error
	fill := func(text string) string {
		return variable.ReplaceAllStringFunc(text, func(written string) string {
			value, err := e.valueOf(written)
			faults = append(faults, err)
			return value
		})
	}
	e.Command = fill(e.Command)
	e.Cwd = fill(e.Cwd)
	e.URL = fill(e.URL)
	for i, argument := range e.Args {
		e.Args[i] = fill(argument)
	}
	for _, values := range []map[string]string{e.Env, e.Headers} {
		for name, value := range values {
			values[name] = fill(value)
		}
	}
	return errors.Join(faults...)
}

func (e *entry) valueOf(written string) (string, error) {
	parts := variable.FindStringSubmatch(written)
	kind, name := parts[1], parts[2]
	fallback, hasFallback := strings.CutPrefix(parts[3], ":-")
	if kind == "input:" {
		return "", fmt.Errorf("only an editor can ask for %s: use ${NAME}, and set that variable", written)
	}
	if kind == "" {
		switch name {
		case "workspaceFolder":
			return e.workspace()
		case "workspaceFolderBasename":
			folder, err := e.workspace()
			return filepath.Base(folder), err
		case "userHome":
			return os.UserHomeDir()
		case "pathSeparator", "/":
			return string(os.PathSeparator), nil
		}
	}
	value, isSet := "", false
	if !isOurVariable(name) {
		value, isSet = os.LookupEnv(name)
	}
	if value == "" && hasFallback {
		return fallback, nil
	}
	if !isSet && kind == "" {
		// It may be meant for a shell that the entry starts.
		slog.Warn("A variable of the upstreams file is not set, and stays as written", "variable", name)
		return written, nil
	}
	return value, nil
}

// workspace is the project of an editor's own file, or else the working directory.
func (e *entry) workspace() (string, error) {
	folder := filepath.Dir(e.file)
	if name := filepath.Base(folder); name == ".vscode" || name == ".cursor" {
		return filepath.Dir(folder), nil
	}
	return os.Getwd()
}
