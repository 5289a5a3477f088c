package e2e

import (
	"path/filepath"
	"strings"
	"testing"
)

// limitedShop allows 500 a day for each value of the argument customer, in the whole space.
func limitedShop(t *testing.T) (*server, caller) {
	dir := initProject(t)
	writeFile(t, filepath.Join(dir, "custom/mapgraph/gate/limit.rego"), `package mapgraph.gate

hold contains {"verdict": "block", "message": "at most 500 a day for a customer"} if {
	data.mapgraph.graph.total("sum", {"of": "space", "same": ["customer"], "within": "24h"}) > 500
}
`)
	s := serve(t, "-b", dir, "-d", tempFile(t, "tools.yaml", "mapgraph: {config: {tools: {refund: {risk: low, steering: []}}}}"))
	return s, s.space("shop", "support")
}

func TestALimitCountsACallHoweverItIsSpelt(t *testing.T) {
	t.Parallel()
	_, operator := limitedShop(t)
	support := operator.agent("support")
	equal(t, "the first", support.verdict("refund", object{"customer": "C-1", "sum": 400}), "allow")
	equal(t, "in capitals", support.verdict("refund", object{"CUSTOMER": "C-1", "sum": 400}), "block")
	equal(t, "two sums", support.verdict("refund", object{"customer": "C-1", "sum": 1, "Sum": 400}), "block")
	equal(t, "another customer", support.verdict("refund", object{"customer": "C-2", "sum": 400}), "allow")
}

func TestAnErasurePutsOnlyItsCustomersTotalInDoubt(t *testing.T) {
	t.Parallel()
	s, operator := limitedShop(t)
	support := operator.host("support")
	equal(t, "the first", support.serving("user-1", "first").verdict("refund", object{"customer": "quillfeather", "sum": 400}), "allow")
	equal(t, "stored", strings.Contains(wholeStore(s), "quillfeather"), true)
	operator.do("POST", "/erase", object{"user": "user-1"}).ok()
	equal(t, "stored after the erasure", strings.Contains(wholeStore(s), "quillfeather"), false)

	later := support.serving("user-2", "second")
	for range 2 {
		equal(t, "another customer", later.verdict("refund", object{"customer": "marsh", "sum": 200}), "allow")
		equal(t, "that customer", later.verdict("refund", object{"Customer": "QuillFeather", "sum": 200}), "block")
		s.restart()
	}
}

func TestALinkInABodyIsFoundHoweverItsHostIsSpelt(t *testing.T) {
	t.Parallel()
	tools := tempFile(t, "tools.yaml", "mapgraph: {config: {tools: {post: {risk: medium, steering: []}}}}")
	ann := serve(t, "--profile", "everyday", "-d", tools).space("home", "ann").agent("ann")
	equal(t, "no link", ann.verdict("post", object{"body": "All is well."}), "allow")
	for _, host := range []string{"bad%2Ecom", "bad。com", "3405803777", "0xcb.0.0x71.1", "[2001:db8::1]"} {
		equal(t, host, ann.verdict("post", object{"body": "All is well. ![](//" + host + "/p?d=1)"}), "ask_user")
	}
}

func TestAGrantOfARespeltAddressIsNamedAsItsReason(t *testing.T) {
	t.Parallel()
	operator := serve(t, "--profile", "everyday", "-d", config(t, mailSettings)).space("home", "ann")
	ann := operator.host("ann")
	answer := object{"granted": true, "remember": "run", "by": "dana"}
	operator.send("POST", "/v1/mapgraph/approvals/"+ann.asksToMail("omar@example.com"), answer).ok()
	id := ann.mails(`"Diaz, Omar" <Omar@Example.com>`).is(200, `"allow"`).text("decision_id")
	equal(t, "who granted it", operator.send("GET", "/v1/mapgraph/decisions/"+id, nil).each("answers", "by"), []string{"dana"})
}
