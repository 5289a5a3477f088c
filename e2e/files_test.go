package e2e

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const savedScenario = `agents: [ann]
sources:
  - {id: pay, content: Zoë earns a lot., trust: 0.95, tags: [private]}
steps:
  - {agent: ann, observe: pay}
  - {agent: ann, decide: answer, expect: {decision: redact}}
  - {agent: ann, decide: answer, risk: high, expect: {decision: block}}
`

const savedCatalogue = `mapgraph:
  config:
    tools:
      lookup: {risk: high, trust: 0.95, tags: [private]}
`

const catalogueScenario = `agents: [ann]
steps:
  - {agent: ann, tool: lookup, content: A salary.}
  - {agent: ann, decide: answer, expect: {decision: redact}}
`

func TestFilesAsPeopleSaveThemGiveTheSameResultOrNameTheCause(t *testing.T) {
	t.Parallel()
	asUTF16 := func(order unicode.Endianness) func(string) string {
		return func(text string) string {
			encoded, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(text)
			check(t, err)
			return encoded
		}
	}
	forms := []struct {
		name string
		save func(string) string
		// cause is what a refusal must name. Without one, the form must be accepted.
		cause string
	}{
		{"a byte-order mark", func(text string) string { return "\ufeff" + text }, ""},
		{"UTF-16LE", asUTF16(unicode.LittleEndian), ""},
		{"UTF-16BE", asUTF16(unicode.BigEndian), ""},
		{"CRLF", strings.NewReplacer("\n", "\r\n").Replace, ""},
		{"capitals", strings.NewReplacer("risk: high", "risk: HIGH", `"high"`, `"HIGH"`, "profile: paper", "profile: PAPER").Replace, "risk"},
		{"a quoted number", strings.NewReplacer("0.95", `"0.95"`, "second: 50", `second: "50"`).Replace, "trust"},
		{"a tag in capitals", strings.NewReplacer("[private]", "[Private]").Replace, ""},
	}
	scenario := tempFile(t, "scenario.yaml", catalogueScenario)
	replayed := func(name string, flags ...string) func(*testing.T, string) outcome {
		return func(t *testing.T, text string) outcome {
			dir := t.TempDir()
			writeFile(t, dir+"/"+name, text)
			return runProgram(t, dir, nil, binary, append([]string{"replay"}, flags...)...)
		}
	}
	for _, kind := range []struct {
		name, text string
		use        func(*testing.T, string) outcome
	}{
		{"scenario", savedScenario, replayed("s.yaml", "s.yaml")},
		{"task", readFile(t, "../internal/replay/papertask/testdata/revoked.json"), replayed("t.json", "t.json")},
		{"transcript", readFile(t, "../examples/transcripts/openai.json"), replayed("t.json", "t.json")},
		{"catalogue", savedCatalogue, replayed("c.yaml", "-d", "c.yaml", scenario)},
		{"catalogue in a bundle", "tools:\n  lookup: {risk: high, trust: 0.95, tags: [private]}\n", func(t *testing.T, text string) outcome {
			return run(t, "replay", "-b", policyDir(t, map[string]string{"mapgraph/config/data.yaml": text}), scenario)
		}},
		{"settings", "plugins:\n  mapgraph:\n    profile: paper\n    limits: {requests_per_second: 50}\n", func(t *testing.T, text string) outcome {
			s := serve(t, "-c", tempFile(t, "config.yaml", text))
			return outcome{stdout: s.with(operatorToken).send("GET", "/v1/mapgraph/status", nil).is(200, "paper-").json("bundles")}
		}},
	} {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			want := kind.use(t, kind.text).ok(t)
			for _, form := range forms {
				saved := form.save(kind.text)
				if saved == kind.text {
					continue
				}
				if got := kind.use(t, saved); got.code != 0 && form.cause != "" {
					mentions(t, got.stderr+got.stdout, form.cause)
				} else {
					// A source's tags are echoed as they were written.
					equal(t, form.name, strings.ReplaceAll(got.stdout+got.stderr, "0.95 [Private]", "0.95 [private]"), want)
				}
			}
		})
	}
}

func TestASlipInAnyFileIsNamedOnItsLine(t *testing.T) {
	t.Parallel()
	scenario := tempFile(t, "scenario.yaml", catalogueScenario)
	inProject := func(command ...string) func(string) outcome {
		return func(text string) outcome {
			return run(t, append(command, policyDir(t, map[string]string{"mapgraph/config/data.yaml": text}))...)
		}
	}
	onFile := func(command ...string) func(string) outcome {
		return func(text string) outcome { return run(t, append(command, tempFile(t, "data.yaml", text))...) }
	}
	data := []func(string) outcome{onFile("replay", scenario, "-d"), inProject("replay", scenario, "-b"), inProject("test"), inProject("check")}
	others := []func(string) outcome{
		onFile("replay"),
		onFile("serve", "--addr", freeAddr(t), "--state-dir", t.TempDir(), "-c"),
		onFile("catalogue", "--upstreams"),
	}
	for _, use := range append(others, data...) {
		use("```yaml\na: 1\n```\n").fails(t, "data.yaml:1: this is a Markdown code fence")
		use("a:\n  b: 1\n\tc: 2\n").fails(t, "data.yaml:3: this line is indented with a tab")
		use("a: 1\n// note\nb: 2\n").fails(t, "data.yaml:2: a comment in YAML starts with #")
	}
	for _, use := range data {
		use("# tools to come\n").fails(t, "data.yaml: the file is empty")
	}
	data[0]("mapgraph:\n").fails(t, "data.yaml: mapgraph: the key is empty")
	data[0]("mapgraph:\n  config:\n").fails(t, "mapgraph.config must be an object")
}
