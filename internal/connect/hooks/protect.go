package hooks

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/internal/connect/client"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

// Setup puts one host in one project behind the gate, or takes it out again. Its paths are absolute.
type Setup struct {
	Host             *Host
	Project, Program string
	// Space is by default named after the project. StateDir may be empty.
	Space, StateDir string
	// Operator is called only when the server is needed, so that hooks can be removed without it.
	Operator func() (client.Client, error)
	DryRun   bool
	Say      func(format string, args ...any)
}

// issued says which token a folder holds, and where to withdraw it.
type issued struct {
	URL string `json:"url"`
	ID  string `json:"id"`
}

const issuedFile = "issued.json"

// Protect sets up the space, the token, the hooks and the memory tools. What is in place stays.
func (s Setup) Protect(ctx context.Context) error {
	s.Space = cmp.Or(s.Space, filepath.Base(s.Project)+"-"+digest(s.Project)[:6])
	folder, err := FolderFor(s.Host, s.Project)
	if err != nil {
		return err
	}
	operator, err := s.Operator()
	if err != nil {
		return err
	}
	changes, err := s.Host.changes(s.Project, s.hookCommand(operator.URL, folder), s.serverCommand(operator.URL, folder))
	if err != nil {
		return err
	}
	if err := checkPolicy(ctx, operator); err != nil {
		return err
	}
	if s.DryRun {
		s.Say("Would add the agent %s to the space %s, and keep its token in %s.", s.Host.name, s.Space, folder)
		return s.apply(changes)
	}
	if err := s.joinSpace(ctx, operator); err != nil {
		return err
	}
	if err := s.provideToken(ctx, operator, folder); err != nil {
		return err
	}
	s.Say("The agent %s is in the space %s, and its token is in %s.", s.Host.name, s.Space, folder)
	if err := s.apply(changes); err != nil {
		return err
	}
	s.Say("The settings hold no secret, but they name paths on this machine, so do not commit them.")
	s.Say("%s", s.Host.nextStep)
	return nil
}

func (s Setup) hookCommand(server string, folder Folder) string {
	words := []string{s.Program, "hook", s.Host.name, "--url", server, "--space", s.Space, "--root", s.Project, "--folder", string(folder)}
	if s.StateDir != "" {
		words = append(words, "--state-dir", s.StateDir)
	}
	// The shell's own code for a program that is missing or was killed would let the call run.
	return fmt.Sprintf("%s || exit %d", shellLine(words...), DenyCode)
}

func (s Setup) serverCommand(server string, folder Folder) []string {
	return []string{s.Program, "mcp", "--url", server, "--space", s.Space, "--hooks", string(folder)}
}

func checkPolicy(ctx context.Context, operator client.Client) error {
	listed, err := operator.ListedTools(ctx)
	if err != nil {
		return fmt.Errorf("%w\nStart the server with `mapgraph-opa serve --profile everyday`", err)
	}
	for _, action := range hostActions {
		if !slices.Contains(listed, action) {
			return unknownAction(action)
		}
	}
	return nil
}

func (s Setup) joinSpace(ctx context.Context, operator client.Client) error {
	agents, err := operator.Agents(ctx, s.Space)
	if err != nil && !client.HasCode(err, memory.CodeNotFound) {
		return err
	}
	if slices.Contains(agents, s.Host.name) {
		return nil
	}
	return operator.PutSpace(ctx, s.Space, append(agents, s.Host.name))
}

func (s Setup) provideToken(ctx context.Context, operator client.Client, folder Folder) error {
	old, err := folder.issued()
	if err != nil {
		return err
	}
	tokens, err := operator.Tokens(ctx, s.Space)
	if err != nil {
		return err
	}
	valid := slices.ContainsFunc(tokens, func(t memory.Token) bool { return t.ID == old.ID && !t.Withdrawn })
	if _, err := os.Stat(folder.path("token")); valid && err == nil {
		return nil
	}
	if err := withdraw(ctx, operator, old.ID); err != nil {
		return err
	}
	token, err := operator.IssueToken(ctx, memory.TokenRequest{Space: s.Space, Agent: s.Host.name, Host: true})
	if err != nil {
		return err
	}
	record, err := json.Marshal(issued{URL: operator.URL, ID: token.ID})
	if err != nil {
		return err
	}
	if err := replaceFile(folder.path("token"), []byte(token.Secret+"\n"), 0o600); err != nil {
		return err
	}
	return replaceFile(folder.path(issuedFile), record, 0o600)
}

func (f Folder) issued() (issued, error) {
	var record issued
	encoded, err := os.ReadFile(f.path(issuedFile))
	if errors.Is(err, fs.ErrNotExist) {
		return record, nil
	} else if err != nil {
		return record, err
	}
	if err := json.Unmarshal(encoded, &record); err != nil {
		return record, fmt.Errorf("%s: %w", f.path(issuedFile), err)
	}
	return record, nil
}

func withdraw(ctx context.Context, operator client.Client, id string) error {
	if id == "" {
		return nil
	}
	err := operator.WithdrawToken(ctx, id)
	if client.HasCode(err, memory.CodeNotFound) {
		return nil
	}
	return err
}

// Remove takes the hooks and the memory tools out, and then withdraws the token. The memories stay.
func (s Setup) Remove(ctx context.Context) error {
	folder, err := FolderFor(s.Host, s.Project)
	if err != nil {
		return err
	}
	changes, err := s.Host.changes(s.Project, "", nil)
	if err != nil {
		return err
	}
	if err := s.apply(changes); err != nil {
		return err
	}
	token, err := folder.issued()
	if err != nil {
		return err
	}
	if token.ID == "" {
		s.Say("There is no token for %s in %s.", s.Host.name, s.Project)
		return nil
	}
	if s.DryRun {
		s.Say("Would withdraw the token %s, and remove %s.", token.ID, folder)
		return nil
	}
	operator, err := s.Operator()
	if err == nil && operator.URL != token.URL {
		err = fmt.Errorf("it is from %s, so give that as --url", token.URL)
	}
	if err == nil {
		err = withdraw(ctx, operator, token.ID)
	}
	if err != nil {
		return fmt.Errorf("the hooks are removed, but the token %s still holds: %w\nRepeat this command once the server can be reached", token.ID, err)
	}
	s.Say("Withdrew the token %s. The memories stay on the server.", token.ID)
	return os.RemoveAll(string(folder))
}

func (s Setup) apply(changes []change) error {
	if len(changes) == 0 {
		s.Say("The settings need no change.")
	}
	for _, c := range changes {
		if s.DryRun {
			s.show(c)
			continue
		}
		if err := c.apply(); err != nil {
			return err
		}
		if len(c.text) == 0 {
			s.Say("Removed %s.", c.path)
		} else {
			s.Say("Changed %s.", c.path)
		}
	}
	return nil
}

func (s Setup) show(c change) {
	if len(c.text) == 0 {
		s.Say("Would remove %s.", c.path)
		return
	}
	s.Say("Would write %s:", c.path)
	for line := range strings.Lines(string(c.text)) {
		s.Say("  %s", strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "  "))
	}
}
