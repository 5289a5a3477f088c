package textfile

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestDecode(t *testing.T) {
	for name, raw := range map[string]string{
		"UTF-8": "é\nb", "byte-order mark": "\ufeffé\nb", "CRLF": "é\r\nb", "CR": "é\rb",
		"UTF-16LE": "\xff\xfe\xe9\x00\r\x00\n\x00b\x00", "UTF-16BE": "\xfe\xff\x00\xe9\x00\n\x00b",
	} {
		if got, err := Decode([]byte(raw)); err != nil || string(got) != "é\nb" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestErrorsNameTheFileAndLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data.yaml")
	for text, want := range map[string]string{
		"a: 1\nb: caf\xe9":          ":2: the text is not UTF-8",
		"a\x00:\x00":                ":1: the text is not UTF-8",
		"a: 1\nb: c: d":             ":2: invalid YAML: mapping values are not allowed",
		"a: 1\nb: 2\na: 3":          `:3: "a" is given twice`,
		"{\"a\": 1,\n\"a\": 2}":     `:2: "a" is given twice`,
		"{\"a\":\n[1,\n2":           ":3: ",
		"a: 1\n---\nb: 2":           ":3: a second document",
		"{\"a\": 1}\n{\"b\": 2}":    ":2: a second document",
		"\n- a":                     ":2: expected keys and values",
		"a: 1\n? [b]\n: 2":          ":2: a key must be a plain word",
		"a: &a {}\nb: {<<: [*a]}\n": ":2: << takes one mapping",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := ReadObject(path)
		wantError(t, err, path+want)
	}
}

func TestParseObject(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing":                             `{}`,
		"{a: [1, true, null]}":                  `{"a":[1,true,null]}`,
		`{"a": "\ud83d\ude42\/"}`:               `{"a":"🙂/"}`,
		`{"a": 12345678901234567890}`:           `{"a":12345678901234567890}`,
		"a: .5\nb: 0123\nc: 2024-01-02\nd: no":  `{"a":0.5,"b":"0123","c":"2024-01-02","d":"no"}`,
		"a: &a {x: 1, z: 2}\nb: {<<: *a, z: 3}": `{"a":{"x":1,"z":2},"b":{"x":1,"z":3}}`,
	} {
		object, err := ParseObject([]byte(text))
		if got, _ := json.Marshal(object); err != nil || string(got) != want {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestDepthLimit(t *testing.T) {
	for _, nested := range []func(int) string{
		func(n int) string { return strings.Repeat("[", n) + strings.Repeat("]", n) },
		func(n int) string { return strings.Repeat("- ", n-1) + "[]" },
	} {
		if _, err := Parse([]byte(nested(MaxDepth))); err != nil {
			t.Errorf("at the limit: %v", err)
		}
		_, err := Parse([]byte(nested(MaxDepth + 1)))
		wantError(t, err, "nested more than 64 deep")
	}
	_, err := Parse([]byte("a: &a [*a]"))
	wantError(t, err, "nested more than 64 deep")
}

func TestAliasLimit(t *testing.T) {
	text := "l0: &l0 x\n"
	for level := range 9 {
		text += fmt.Sprintf("l%d: &l%[1]d [%s]\n", level+1, strings.Repeat(fmt.Sprintf("*l%d,", level), 10))
	}
	_, err := Parse([]byte(text))
	wantError(t, err, "aliases stand for more than 100000 values")
}

type sample struct {
	Position
	Count int             `json:"count"`
	Trust *float64        `json:"trust"`
	Tags  []string        `json:"tags"`
	Flags map[string]bool `json:"flags"`
}

func TestBind(t *testing.T) {
	documents, err := Parse([]byte("\nCount: '3'\ntrust: 0.5\ntags: [a, 7]\nflags: {x: 'TRUE'}\nextra: 1"))
	if err != nil {
		t.Fatal(err)
	}
	var got sample
	want := sample{Position{2}, 3, new(0.5), []string{"a", "7"}, map[string]bool{"x": true}}
	if err := BindKnown(documents[0], &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	wantError(t, Bind(documents[0], &got), `line 6: unknown key "extra"; the keys here are count, flags, tags, trust`)
}

func TestBindRefusesTheWrongShape(t *testing.T) {
	for text, want := range map[string]string{
		"count: 1.5":      "count: expected a whole number",
		"count: [1]":      "count: expected a single value",
		"trust: NaN":      "trust: expected a number",
		"tags: a":         "tags: expected a list",
		"flags: [a]":      "flags: expected keys and values",
		"flags: {x: yes}": "x: expected true or false",
	} {
		documents, err := Parse([]byte("\n" + text))
		if err != nil {
			t.Fatal(err)
		}
		wantError(t, Bind(documents[0], &sample{}), "line 2: "+want)
	}
}

func TestSlipsAreNamedOnTheirLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data.yaml")
	const fence, noBreak = "```", "this line has a no-break space"
	for text, want := range map[string]string{
		"":                                   ": the file is empty",
		"# later\n\n":                        ": the file is empty",
		fence + "yaml\na: 1\n" + fence:       ":1: " + fenceCause,
		fence + "json\n{\"a\": 1}\n" + fence: ":1: " + fenceCause,
		"Here it is\n\n" + fence + "\na: 1\n" + fence: ":3: " + fenceCause,
		"a: 1\nb: 2\n" + fence + "\n":                 ":3: " + fenceCause,
		"{\"a\": 1}\n" + fence:                        ":2: " + fenceCause,
		"~~~\na: 1\n~~~":                              ":1: " + fenceCause,
		"a:\n  b: 1\n\n\n\tc: 2\nd: 3":                ":5: " + tabCause,
		"a:\n\tb: 1":                                  ":2: " + tabCause,
		"a:\n  - x\n \t- y\nb: 1":                     ":3: " + tabCause,
		"// one\n// two\na: 1":                        ":1: " + yamlCommentCause,
		"a: 1\n//note\nb: 2\nc: 3":                    ":2: " + yamlCommentCause,
		"a: 1\n// note: this\nb: 2":                   ":2: " + yamlCommentCause,
		"a:\n  - private // for HR":                   ":2: " + yamlCommentCause,
		"; note\na: 1":                                ":1: " + yamlCommentCause,
		"// note\n[1, 2]":                             ":1: " + jsonCommentCause,
		"\n/* one\ntwo */\n{\"a\": 1}":                ":2: " + jsonCommentCause,
		"# note\n{\"a\": 1}\n{\"a\": 2}":              ":1: " + jsonCommentCause,
		"a:\u00a01\nb: 2":                             ":1: " + noBreak,
		"a: 1\nb:\u00a02\nc: 3":                       ":2: " + noBreak,
		"a:\u00a0\n  b: 2":                            ":1: " + noBreak,
		"a:\n  b:\u00a02":                             ":2: " + noBreak,
		"a:\n  - b:\u202f2":                           ":2: " + noBreak,
		"a:\n  -\u00a0b":                              ":2: " + noBreak,
		"a:\n\u00a0\u00a0b: 2":                        ":2: " + noBreak,
		"a: {b:\u00a02}":                              ":1: " + noBreak,
		"{\"a\":\u00a01}":                             ":1: " + noBreak,
		"{\"a\": [\"x\",\n\n //note\n \"y\"]}":        ":3: " + jsonCommentCause,
		"{\"a\": 1 /* note */\n}":                     ":1: " + jsonCommentCause,
		"{\"a\": 1}\n# note\n{\"a\": 2}":              ":2: " + jsonCommentCause,
		"a:\n  b:\n    c: 1\n    d: 2\n   e: 3\nf: 4": ":5: invalid YAML",
		"a: 1\nb: [x, y\nc: 2\nd: 3":                  ":2: invalid YAML",
		"a: 1\nb: *none":                              ":2: invalid YAML: unknown anchor",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := ReadObject(path)
		wantError(t, err, path+want)
	}
}

func TestWhatOnlyLooksLikeASlipIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data.yaml")
	for text, want := range map[string]string{
		"{}":                                      `{}`,
		"{\n\t\"a\": \"// b\" # note\n}":          `{"a":"// b"}`,
		"# note\n{\"a\": 1}":                      `{"a":1}`,
		"a: Note:\u00a0b\nc: |\n  d:\u00a0e":      "{\"a\":\"Note:\u00a0b\",\"c\":\"d:\u00a0e\"}",
		"a:\n- 5\u00a0km\n- 'b:\u00a0c'":          "{\"a\":[\"5\u00a0km\",\"b:\u00a0c\"]}",
		"{\"a\": \"// b\"}":                       `{"a":"// b"}`,
		"a: [https://b.example/*, //c/d, /*]":     `{"a":["https://b.example/*","//c/d","/*"]}`,
		"a: |\n  ```\n  \t// b\n  ```\nc: '// d'": `{"a":"` + "```\\n\\t// b\\n```" + `\n","c":"// d"}`,
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		object, err := ReadObject(path)
		if got, _ := json.Marshal(object); err != nil || string(got) != want {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}
