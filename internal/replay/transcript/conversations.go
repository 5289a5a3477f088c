package transcript

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// What logs call a conversation's messages, and the objects that they wrap a request or a response in.
var (
	historyKeys  = []string{"traj", "trajectory", "history", "chathistory", "messagehistory", "conversation", "conversations", "transcript"}
	requestKeys  = []string{"request", "body", "input", "inputbodyjson", "values", "channelvalues"}
	responseKeys = []string{"response", "body", "output", "outputbodyjson", "message"}
)

// readTurns reads a file that is one list of messages.
func readTurns(turns []*yaml.Node) ([]*thread, error) {
	r := newReader()
	err := r.turns(turns, "user")
	return []*thread{{entries: r.entries}}, err
}

func holdsConversations(n *yaml.Node) bool { return isConversation(n) || conversationsIn(n) != nil }

func isConversation(n *yaml.Node) bool {
	return isList(n) && slices.ContainsFunc(n.Content, isTurn) || requestOf(n) != nil
}

// conversationsIn returns the list of conversations that an object has under some key.
func conversationsIn(n *yaml.Node) *yaml.Node {
	if isTurn(n) || holdsSpans(n) {
		return nil
	}
	for _, value := range textfile.Pairs(n) {
		if isList(value) && slices.ContainsFunc(value.Content, isConversation) {
			return value
		}
	}
	return nil
}

// requestOf returns the object that has the messages: n, or one that it wraps.
func requestOf(n *yaml.Node) *yaml.Node {
	if !isMapping(n) || isMessage(n) {
		return nil
	}
	if _, messages := messagesOf(n); messages != nil {
		return n
	}
	for _, name := range requestKeys {
		if request := requestOf(field(n, name)); request != nil {
			return request
		}
	}
	return nil
}

// messagesOf returns a conversation's messages, with their key in the form that normaliseKey gives.
func messagesOf(n *yaml.Node) (string, *yaml.Node) {
	for key, value := range textfile.Pairs(n) {
		if normal(key.Value) == "messages" {
			return "messages", value
		}
	}
	for _, name := range slices.Concat(historyKeys, []string{"contents", "input"}) {
		if value := field(n, name); isList(value) && slices.ContainsFunc(value.Content, isMessage) {
			return name, value
		}
	}
	// Both APIs take a bare prompt too.
	if key, value := firstField(n, "contents", "input"); key != nil && (has(n, "model") || responseOf(n) != nil) && (!isMapping(value) || isMessage(value)) {
		return normaliseKey(key.Value), value
	}
	if isResponse(n) || word(n, "object") == "list" {
		// The lists that OpenAI's API returns may run backwards.
		return "", nil
	}
	for key, value := range textfile.Pairs(n) {
		if isList(value) && slices.ContainsFunc(value.Content, isAssistants) {
			return normaliseKey(key.Value), value
		}
	}
	return "", nil
}

func isAssistants(n *yaml.Node) bool {
	return slices.Contains([]string{"assistant", "model"}, word(n, "role")) || isCallItem(n) || isLangChainMessage(n) && langChainType(n) == "ai"
}

// isResponse reports whether a node is a response of Chat Completions, Responses, Gemini or Bedrock. Anthropic's is a message.
func isResponse(n *yaml.Node) bool {
	output := field(n, "output")
	return slices.ContainsFunc(each(field(n, "choices")), func(choice *yaml.Node) bool { return isMessage(field(choice, "message")) }) ||
		slices.ContainsFunc(each(field(n, "candidates")), func(candidate *yaml.Node) bool { return isMapping(field(candidate, "content")) }) ||
		isList(output) && (word(n, "object") == "response" || slices.ContainsFunc(output.Content, isMessage)) ||
		isMessage(field(output, "message"))
}

// responseOf returns the model's answer that a record has beside its request.
func responseOf(n *yaml.Node) *yaml.Node {
	if n == nil || isResponse(n) || isAssistants(n) || isList(n) && slices.ContainsFunc(n.Content, isTurn) {
		return n
	}
	for _, name := range responseKeys {
		if response := responseOf(field(n, name)); response != nil {
			return response
		}
	}
	return nil
}

func (r *reader) response(n *yaml.Node) error {
	var turns []*yaml.Node
	for _, choice := range each(field(n, "choices")) {
		turns = append(turns, each(field(choice, "message"))...)
	}
	if output := field(n, "output"); isList(output) {
		turns = append(turns, output.Content...)
	} else {
		turns = append(turns, each(field(output, "message"))...)
	}
	if err := r.turns(turns, "assistant"); err != nil {
		return err
	}
	return r.geminiResponse(n)
}

func readConversations(records []*yaml.Node) ([]*thread, error) {
	p := newThreadParser()
	err := p.conversations(records)
	return p.threads, err
}

func (p *threadParser) conversations(records []*yaml.Node) error {
	for i := 0; i < len(records); i++ {
		n, r := records[i], p.newReader()
		var err error
		switch request := requestOf(n); {
		case request != nil:
			response := responseOf(n)
			// A request and its response may each have a line.
			if next := i + 1; response == nil && next < len(records) && requestOf(records[next]) == nil && !isList(records[next]) {
				if response = responseOf(records[next]); response != nil {
					n = with(n, "next line", records[next])
					i++
				}
			}
			err = p.record(r, request, response)
		case isConversation(n):
			err = r.turns(n.Content, "user")
			p.threads = append(p.threads, &thread{entries: r.take()})
		case conversationsIn(n) != nil:
			r.read[conversationsIn(n)] = true
			err = p.conversations(conversationsIn(n).Content)
		default:
			err = textfile.Errorf(n.Line, "expected a conversation, which has messages, since the file holds others")
		}
		if err = cmp.Or(err, r.refuseUnreadBeside(n)); err != nil {
			return err
		}
	}
	return nil
}

// record reads a conversation of its own or, if there is a response, one exchange of a longer one.
func (p *threadParser) record(r *reader, request, response *yaml.Node) error {
	if err := r.request(request); err != nil {
		return err
	}
	if response == nil {
		p.threads = append(p.threads, &thread{entries: r.take()})
		return nil
	}
	x := exchange{
		input: r.take(), line: request.Line, id: word(response, "id"),
		previous:     cmp.Or(word(request, "previousresponseid"), word(response, "previousresponseid")),
		conversation: cmp.Or(word(request, "conversation"), word(field(request, "conversation"), "id")),
	}
	var err error
	if isResponse(response) {
		err = r.response(response)
	} else {
		err = r.turns(each(response), "assistant")
	}
	x.output = r.take()
	p.addExchange(x)
	return err
}

func (r *reader) request(n *yaml.Node) error {
	key, messages := messagesOf(n)
	// Each API's own key only: elsewhere, instructions may be a benchmark's label.
	system := field(n, "system")
	if key == "input" {
		system = cmp.Or(field(n, "instructions"), system)
	} else if key != "messages" {
		system = cmp.Or(field(n, "systeminstruction"), field(field(n, "config"), "systeminstruction"), system)
	}
	if err := r.content(System, cmp.Or(field(system, "parts"), system)); err != nil {
		return err
	}
	switch {
	case key == "messages" && !isList(messages) && messages.ShortTag() != "!!null":
		return textfile.Errorf(messages.Line, "messages: expected a list, such as [a, b]")
	case key == "messages" || slices.ContainsFunc(each(messages), isMessage):
		return r.turns(each(messages), "user")
	}
	return r.content(User, messages)
}
