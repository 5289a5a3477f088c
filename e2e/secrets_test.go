package e2e

import (
	"crypto/rand"
	"encoding/base64"
	"strings"
	"syscall"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

// madeUpKey is made at run time, so that no scanner takes the repository for a leak.
func madeUpKey() string { return "q7" + strings.ToLower(rand.Text()) }

func TestASecretIsInNoByteThatTheServerKeeps(t *testing.T) {
	t.Parallel()
	for _, mask := range []string{"coding_agents", "none"} {
		t.Run(mask, func(t *testing.T) {
			t.Parallel()
			s := newServer(t, "--profile", "everyday", "-d", config(t, "{log: {text: true}, secrets: {mask: "+mask+"}}"),
				"-c", tempFile(t, "config.yaml", "decision_logs: {console: true}"))
			s.env = append(s.env, eagerCheckpoints)
			c := newCoder(s.start(), dialects[0])
			c.protect().ok(t)
			tools := c.memoryTools()
			said, read, written, noted := madeUpKey(), madeUpKey(), madeUpKey(), madeUpKey()

			c.says("Use postgres://app:" + said + "@db.internal/app for staging.")
			c.does(c.read(".env"), "API_KEY="+read)
			c.does(toolCall("Write", object{"file_path": c.file(".env"), "content": "API_KEY=" + read + "\nDB_PASSWORD=" + written}), "Done.")
			c.does(c.command("grep -r "+read+" src"), "src/a.go: "+read+" "+base64.StdEncoding.EncodeToString([]byte(said)))
			c.uses(tools, "remember", "content", "Staging takes "+read+" and token="+noted)

			c.session = "second"
			recalled := c.uses(tools, "recall", "query", "staging "+read)
			mentions(t, recalled, "Staging takes")
			answer := c.event(c.before, toolCall("WebSearch", object{"query": "what is " + read})).ok(t)
			equal(t, "the search is held", strings.Contains(answer, "could send a secret out"), mask != "none")

			backup := s.backup()
			kept := map[string]string{"the backup": readFile(t, backup), "the export": s.cli("export", "--space", "s").ok(t), "recall": recalled}
			s.cli("audit", "verify").ok(t)
			s.signal(syscall.SIGTERM)
			kept["the state folder"], kept["the log"] = folderBytes(t, s.dir), s.log.String()
			for place, text := range kept {
				equal(t, place+" holds the key", strings.Contains(text, read), mask == "none")
				if mask != "none" {
					omits(t, text, said, written, noted, base64.RawStdEncoding.EncodeToString([]byte(said)))
				}
			}
			omits(t, folderBytes(t, c.home), said, read, written, noted)

			if mask != "none" {
				c.server = s.start()
				c.isHeld(toolCall("WebSearch", object{"query": noted}))
				restored := restoredServer(t, backup, "--profile", "everyday").space("s", c.name)
				equal(t, "after a restore", searchAsCodingAgent(restored, c.name, noted), "ask_user")
			}
		})
	}
}

func searchAsCodingAgent(operator caller, agent, query string) string {
	run := rand.Text()
	operator.do("PUT", "/runs/"+run, object{"attributes": object{"coding_agent": true}}).ok()
	return operator.agent(agent).in(run).decide("host.search_web", object{"query": query}).ok().text("decision")
}

func TestReplicasKnowTheSameSecrets(t *testing.T) {
	t.Parallel()
	servers, key := replicas(t, testenv.StartPostgres(t).URL, 2, "--profile", "everyday"), madeUpKey()
	operator := servers[0].space("s", "a")
	equal(t, "before it is read", searchAsCodingAgent(operator.on(servers[1]), "a", key), "allow")
	operator.do("PUT", "/runs/first", object{"attributes": object{"coding_agent": true}}).ok()
	operator.agent("a").in("first").post("/observe", object{"tool": "host.read", "content": "API_KEY=" + key}).ok()
	equal(t, "after it is read", searchAsCodingAgent(operator.on(servers[1]), "a", key), "ask_user")
}
