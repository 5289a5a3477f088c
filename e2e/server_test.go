package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

const operatorToken = "operator-token-for-tests"

type object = map[string]any

type syncBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *syncBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

// shows waits for each word, since a process's output can arrive after its answer to a request.
func (b *syncBuffer) shows(t *testing.T, words ...string) {
	t.Helper()
	for _, word := range words {
		eventually(t, "the output says "+word, func() bool { return strings.Contains(b.String(), word) })
	}
}

// server is the binary, running on loopback.
type server struct {
	t         *testing.T
	dir, addr string
	// command is what comes before the arguments; it is `serve` with the folder and address if unset.
	command   []string
	args, env []string
	log       syncBuffer
	http      *http.Client
	scheme    string

	process *exec.Cmd
	exited  chan struct{}
}

func freeAddr(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer func() { check(t, listener.Close()) }()
	return listener.Addr().String()
}

func newServer(t *testing.T, args ...string) *server {
	s := &server{
		t: t, dir: t.TempDir(), addr: freeAddr(t), args: args, env: []string{"MAPGRAPH_OPERATOR_TOKEN=" + operatorToken}, scheme: "http",
		http: &http.Client{Timeout: 2 * time.Minute, Transport: &http.Transport{MaxIdleConnsPerHost: 64}},
	}
	t.Cleanup(func() {
		s.signal(os.Kill)
		omits(t, s.log.String(), "DATA RACE", "panic:")
		if t.Failed() {
			t.Logf("server log:\n%.6000s", s.log.String())
		}
	})
	return s
}

func serve(t *testing.T, args ...string) *server {
	t.Helper()
	return newServer(t, args...).start()
}

func (s *server) url() string { return s.scheme + "://" + s.addr }

// launch returns once the server listens, whether or not it is ready.
func (s *server) launch() *server {
	s.t.Helper()
	command := s.command
	if command == nil {
		command = []string{binary, "serve", "--addr", s.addr, "--state-dir", s.dir}
	}
	process, exited := exec.Command(command[0], append(command[1:], s.args...)...), make(chan struct{})
	process.Dir, process.Env, process.Stdout, process.Stderr = s.dir, environment(s.env...), &s.log, &s.log
	check(s.t, process.Start())
	s.process, s.exited = process, exited
	go func() {
		_ = process.Wait()
		close(exited)
	}()
	eventually(s.t, "the server listens", func() bool {
		select {
		case <-exited:
			s.t.Fatal("the server stopped")
		default:
		}
		return s.with("").send("GET", "/health", nil).status != 0
	})
	return s
}

func (s *server) start() *server {
	s.t.Helper()
	s.launch()
	eventually(s.t, "the server is healthy", func() bool { return s.with("").send("GET", "/health", nil).status == 200 })
	return s
}

func (s *server) signal(signal os.Signal) {
	if s.process != nil {
		_ = s.process.Process.Signal(signal)
		<-s.exited
		s.http.CloseIdleConnections()
	}
}

func (s *server) restart() {
	s.t.Helper()
	s.signal(syscall.SIGTERM)
	s.start()
}

// cli runs one of the commands that call a server.
func (s *server) cli(args ...string) outcome {
	s.t.Helper()
	return runProgram(s.t, "..", append([]string{"MAPGRAPH_URL=" + s.url()}, s.env...), binary, args...)
}

// eventually waits for a state. Its deadline only ends a test that has already failed.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never happened: %s", what)
		}
	}
}

// caller sends requests with one token, within one space and run.
type caller struct {
	*server
	token, space, run, key string
}

func (s *server) with(token string) caller { return caller{server: s, token: token} }

// space creates a space, and returns the operator within it.
func (s *server) space(name string, agents ...string) caller {
	s.t.Helper()
	operator := caller{server: s, token: operatorToken, space: name}
	operator.do("PUT", "", object{"agents": agents}).ok()
	return operator
}

// agent issues a token, and returns its holder.
func (c caller) agent(name string) caller {
	c.t.Helper()
	c.token = c.send("POST", "/v1/mapgraph/tokens", object{"space": c.space, "agent": name}).ok().text("token")
	return c
}

// host issues a host's token for an agent.
func (c caller) host(name string) caller {
	c.t.Helper()
	c.token = c.send("POST", "/v1/mapgraph/tokens", object{"space": c.space, "agent": name, "host": true}).ok().text("token")
	return c
}

func (c caller) in(run string) caller {
	c.run = run
	return c
}

type answer struct {
	t      *testing.T
	status int
	header http.Header
	raw    string
}

// send gives status 0 when the server could not be reached. A string is sent as it is.
func (c caller) send(method, path string, body any) answer {
	text, isText := body.(string)
	if !isText && body != nil {
		encoded, _ := json.Marshal(body)
		text = string(encoded)
	}
	request, _ := http.NewRequest(method, c.url()+path, strings.NewReader(text))
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	if c.key != "" {
		request.Header.Set("Idempotency-Key", c.key)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return answer{t: c.t, raw: err.Error()}
	}
	defer func() { _ = response.Body.Close() }()
	raw, err := io.ReadAll(response.Body)
	if err != nil {
		return answer{t: c.t, raw: err.Error()}
	}
	return answer{c.t, response.StatusCode, response.Header, string(raw)}
}

// do sends to a path within the space.
func (c caller) do(method, path string, body any) answer {
	return c.send(method, "/v1/mapgraph/spaces/"+url.PathEscape(c.space)+path, body)
}

func (c caller) post(path string, body object) answer {
	if c.run != "" {
		body["run"] = c.run
	}
	return c.do("POST", path, body)
}

func (c caller) source(id string, body object) {
	c.t.Helper()
	c.do("PUT", "/sources/"+url.PathEscape(id), body).ok()
}

func (c caller) observe(source string) answer { return c.post("/observe", object{"source": source}) }
func (c caller) write(content string) answer  { return c.post("/memories", object{"content": content}) }
func (c caller) retrieve(query string) answer { return c.post("/retrieve", object{"query": query}) }
func (c caller) revoke(source string) answer {
	return c.do("POST", "/revoke", object{"source": source})
}

func (c caller) get(id string) answer {
	return c.do("GET", "/memories/"+url.PathEscape(id)+"?run="+url.QueryEscape(c.run), nil)
}

func (c caller) decide(action string, args ...object) answer {
	proposed := object{"type": action}
	if len(args) > 0 {
		proposed["args"] = args[0]
	}
	return c.post("/decide", object{"action": proposed})
}

func (a answer) is(status int, words ...string) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("got status %d, want %d: %.1000s", a.status, status, a.raw)
	}
	mentions(a.t, a.raw, words...)
	return a
}

func (a answer) ok() answer {
	a.t.Helper()
	return a.is(200)
}

// field follows keys and indexes into the body.
func (a answer) field(path ...any) any {
	var value any
	_ = json.Unmarshal([]byte(a.raw), &value)
	for _, step := range path {
		fields, _ := value.(object)
		list, _ := value.([]any)
		if index, is := step.(int); is && index < len(list) {
			value = list[index]
		} else {
			value = fields[fmt.Sprint(step)]
		}
	}
	return value
}

// text is a field that is a string, or "" if it is absent.
func (a answer) text(path ...any) string {
	a.t.Helper()
	return textOf(a.t, a.field(path...))
}

// texts is a field that is a list of strings, or nil if it is absent.
func (a answer) texts(path ...any) []string {
	a.t.Helper()
	value := a.field(path...)
	if value == nil {
		return nil
	}
	return textsOf(a.t, as[[]any](a.t, value))
}

// number is a field that must be there, and be a number.
func (a answer) number(path ...any) float64 {
	a.t.Helper()
	return as[float64](a.t, a.field(path...))
}

// json is a field as compact JSON, with an object's keys in order.
func (a answer) json(path ...any) string {
	a.t.Helper()
	encoded, err := json.Marshal(a.field(path...))
	check(a.t, err)
	return string(encoded)
}

// as fails the test unless a decoded value has the type T.
func as[T any](t *testing.T, value any) T {
	t.Helper()
	typed, is := value.(T)
	if !is {
		t.Errorf("got %#v, want a %T", value, typed)
	}
	return typed
}

func textOf(t *testing.T, value any) string {
	t.Helper()
	if value == nil {
		return ""
	}
	return as[string](t, value)
}

func textsOf(t *testing.T, values []any) []string {
	t.Helper()
	texts := []string{}
	for _, value := range values {
		texts = append(texts, textOf(t, value))
	}
	return texts
}

func (a answer) id() string {
	a.t.Helper()
	return a.ok().text("id")
}

// column returns one field of every entry of a list, as JSON decodes it.
func (a answer) column(list, field string) []any {
	a.t.Helper()
	entries, _ := a.ok().field(list).([]any)
	values := []any{}
	for _, entry := range entries {
		values = append(values, entry.(object)[field])
	}
	return values
}

// each is a column of strings, with "" where the field is absent.
func (a answer) each(list, field string) []string {
	a.t.Helper()
	return textsOf(a.t, a.column(list, field))
}

// ruling is a decision in short, such as "block 1 [untrusted]".
func (a answer) ruling() string {
	a.t.Helper()
	return fmt.Sprint(a.ok().field("decision"), " ", a.field("rule"), " ", a.field("causes"))
}
