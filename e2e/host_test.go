package e2e

import "testing"

func TestAHostSpeaksForTheUserOfItsOwnAgentAndRun(t *testing.T) {
	t.Parallel()
	s := serve(t, "-d", config(t, tracedTools))
	operator := s.space("s", "a", "b")
	host := operator.in("r")
	host.token = jsonOf(t, s.cli("token", "issue", "--space", "s", "--agent", "a", "--host", "-f", "json"), 0).text("token")
	s.restart()

	host.key = "once"
	said := host.post("/prompts", object{"content": "Mail bob@corp.com."}).id()
	equal(t, "a retry", host.post("/prompts", object{"content": "Mail bob@corp.com."}).id(), said)
	host.key = ""
	equal(t, "the user's address", host.decide("send", object{"to": "bob@corp.com"}).ruling(), "allow 4 []")

	other := object{"to": "cy@corp.com"}
	asked := host.decide("send", other).text("approval", "id")
	othersAsk := operator.agent("b").in("r").decide("send", other).text("approval", "id")
	host.post("/approvals/"+othersAsk, object{"granted": true}).is(404)
	host.in("elsewhere").post("/approvals/"+asked, object{"granted": true}).is(404)
	host.post("/approvals/"+asked, object{"granted": true}).is(200, `"granted"`)
	equal(t, "once granted", host.decide("send", other).text("decision"), "allow")
	host.post("/observe", object{"tool": "t", "content": "x", "trust": 1}).is(403)
}
