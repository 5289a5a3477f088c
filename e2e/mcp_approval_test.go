package e2e

import (
	"context"
	"regexp"
	"strings"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"
)

// answering is a host whose user gives one answer to every question, and notes the questions.
func answering(revision, choice string, questions *syncBuffer) mcpOptions {
	return mcpOptions{revision: revision, ClientOptions: mcp.ClientOptions{
		ElicitationHandler: func(_ context.Context, request *mcp.ElicitRequest) (*mcp.ElicitResult, error) {
			_, err := questions.Write([]byte(request.Params.Message))
			return &mcp.ElicitResult{Action: "accept", Content: object{"answer": choice}}, err
		},
	}}
}

func TestMCPGatewayAsksTheUserOnEveryRevision(t *testing.T) {
	t.Parallel()
	f := newGatewayFixture(t)
	for _, revision := range mcpRevisions {
		for choice, refusal := range map[string]string{"grant": "", "refuse": "A person refused"} {
			var questions syncBuffer
			host := f.gateway(f.host.in(revision+choice), answering(revision, choice, &questions))
			args := `{"n":9007199254740993,"to":"` + revision + choice + `@example.com"}`
			if refusal == "" {
				host.done("mail__send", args)
				_, err := host.ReadResource(t.Context(), &mcp.ReadResourceParams{URI: "mail://box/1"})
				check(t, err)
			} else {
				host.held("mail__send", args, refusal)
			}
			mentions(t, questions.String(), "mail__send", args)
			equal(t, revision+" "+choice+": forwarded once", strings.Count(f.mail.calls.String(), args) == 1, refusal == "")
		}
	}
}

func TestMCPGatewayReportsAnApprovalThatItCannotAskFor(t *testing.T) {
	t.Parallel()
	f := newGatewayFixture(t)
	var questions syncBuffer
	for _, host := range []mcpHost{f.gateway(f.plain.in("plain"), answering("", "grant", &questions)), f.gateway(f.host.in("formless"), mcpOptions{})} {
		const args = `{"to": "dana@example.com"}`
		command := regexp.MustCompile("`mapgraph-opa (.*)`").FindStringSubmatch(host.held("mail__send", args, "ask_user"))
		f.operator.cli(strings.Fields(command[1])...).ok(t)
		host.done("mail__send", args)
	}
	equal(t, "questions", questions.String(), "")
}

func TestMCPAnAnswerHoldsOnceAndOnlyForTheCallShown(t *testing.T) {
	t.Parallel()
	f := newGatewayFixture(t)
	options := answering("2026-07-28", "grant", &syncBuffer{})
	options.MultiRoundTrip = &mcp.MultiRoundTripOptions{Disabled: true}
	host := f.gateway(f.host, options)
	asked, err := host.CallTool(t.Context(), &mcp.CallToolParams{Name: "mail__send", Arguments: object{"to": "dana@example.com"}})
	check(t, err)
	equal(t, "needs input", asked.NeedsInput(), true)
	accepted := func(to, state string) *mcp.CallToolParams {
		return &mcp.CallToolParams{
			Name: "mail__send", Arguments: object{"to": to},
			RequestState: state, InputResponses: mcp.InputResponseMap{"approval": &mcp.ElicitResult{Action: "accept", Content: object{"answer": "grant"}}},
		}
	}
	host.send(accepted("eve@example.com", asked.RequestState), true)
	host.send(accepted("dana@example.com", "made-up"), true)
	host.send(accepted("dana@example.com", asked.RequestState), false)
	host.send(accepted("dana@example.com", asked.RequestState), true)
	equal(t, "forwarded", f.mail.calls.String(), `send {"to":"dana@example.com"}`+"\n")
}
