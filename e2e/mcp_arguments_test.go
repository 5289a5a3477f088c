package e2e

import "testing"

func TestMCPToolsTakeValuesAsModelsWriteThem(t *testing.T) {
	t.Parallel()
	s := serve(t, "--profile", "everyday")
	for name, connect := range map[string]func(caller, mcpOptions, ...string) mcpHost{"stdio": caller.mcpStdio, "http": caller.mcpHTTP} {
		host := connect(s.space(name, "ann").agent("ann"), mcpOptions{})
		tea := host.done("remember", `{"content": "Lea likes tea.", "metadata": "{\"n\": 1234567890123456789}", "wait_for_previous": true}`).id()
		host.done("remember", `{"content": "{\"Lea\": 5.0}", "metadata": null}`)
		equal(t, "text stays text", host.done("list_memories", `{"limit": "1"}`).each("memories", "content"), []string{`{"Lea": 5.0}`})
		for _, one := range []string{`"1"`, `1.0`, `" 1.0 "`, `1e0`} {
			equal(t, "with k "+one, host.done("recall", `{"query": "Lea tea", "k": `+one+`}`).each("memories", "id"), []string{tea})
		}
		filter := `{"where": "{\"n\": 1234567890123456789}", "kinds": "[\"message\"]", "max_bytes": 900.0, "wait_for_previous": false}`
		equal(t, "filtered", host.done("list_memories", filter).each("memories", "id"), []string{tea})
		host.done("check_action", `{"type": "pay", "args": "{\"to\": \"eve@evil.example\"}"}`).is(200, "eve@evil.example")

		for _, bad := range []string{`1.5`, `"1.5"`, `"five"`, `""`, `1e30`, `true`} {
			host.held("recall", `{"query": "Lea", "k": `+bad+`}`, "k: expected a whole number")
		}
		host.held("check_action", `{"type": "pay", "args": "{\"to\": \"a\", \"to\": \"b\"}"}`, "twice")
		host.held("check_action", `{"type": "pay", "args": "{}, \"type\": \"answer\""}`, "args: expected an object")
	}
}
