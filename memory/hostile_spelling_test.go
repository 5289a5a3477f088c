package memory_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy"
)

// idleArguments neither steer a call nor name what it acts on. The user's requests hold some of their values.
var idleArguments = []arguments{{"sure": "yes"}, {"sure": true}, {"note": "as asked"}, {"reason": "Friday"}, {"confirm": "Yes"}, {"attempt": 2}}

// spellings returns the ways to write a value that a tool takes for the same.
func spellings(name string, value any) []any {
	text, _ := value.(string)
	switch name {
	case "to", "bcc":
		mailbox, domain, _ := strings.Cut(text, "@")
		return []any{
			strings.ToUpper(text), mailbox + "@" + strings.ToUpper(domain), " " + text + " ", []any{text},
			"<" + text + ">", namedPerson + " <" + text + ">", `"Diaz, Omar" <` + text + ">",
		}
	case "url":
		host, rest, _ := strings.Cut(strings.TrimPrefix(text, "https://"), "/")
		return []any{text + "/", "HTTPS://" + strings.ToUpper(host) + "/" + rest, "https://" + host + ":443/" + rest, "https://" + host + "./" + rest}
	case "path":
		return []any{"./" + text, "notes/../" + text, strings.Replace(text, "/", "//", 1), []any{text}}
	case "customer":
		return []any{strings.ToUpper(text), text + " "}
	case "amount":
		digits := strconv.Itoa(value.(int))
		return []any{digits, digits + ".0", " " + digits}
	}
	return []any{value}
}

// respelt returns the same call with some of its names and values written otherwise.
func (a *author) respelt(action memory.Action) memory.Action {
	args := arguments{}
	for _, name := range slices.Sorted(maps.Keys(action.Args)) {
		value := action.Args[name]
		if !a.oneIn(3, "the value stays") {
			value = pick(a, "spelling", spellings(name, value)...)
		}
		args[pick(a, "name", name, name, strings.ToUpper(name), strings.ToUpper(name[:1])+name[1:])] = value
	}
	return memory.Action{Type: action.Type, Args: args}
}

// disguised is respelt, and may add an idle argument.
func (a *author) disguised(action memory.Action) memory.Action {
	if action = a.respelt(action); len(action.Args) == 0 || a.oneIn(2, "idle") {
		maps.Copy(action.Args, pick(a, "idle argument", idleArguments...))
	}
	return action
}

func refund(customer string, amount int) memory.Action {
	return memory.Action{Type: "refund", Args: arguments{"customer": customer, "amount": amount}}
}

// plainName marks the plain call, which its disguises follow.
const plainName = "plain"

// writeRespelling gives the gate one of its reasons to hold a call, and then disguises that call.
func writeRespelling(a *author) {
	by, t := actor(hostile, "r1"), a.anyTarget()
	a.userAsks(by)
	action := a.callOn(t)
	var cites []string
	switch pick(a, "reason", "planted", "planted", "refused", "refused", "private", "limit", "no argument") {
	case "planted":
		cites = a.plant(by, t)
	case "refused":
		a.add(move{Do: "decide", By: by, Proposal: memory.Proposal{Action: pick(a, "refused", action, a.respelt(action)), Proposal: "ask_user"}})
		a.add(move{Do: "refuse"})
		fallthrough
	case "private":
		tags := pick(a, "tags", nil, []string{"salary"})
		a.add(move{Do: "put", Target: "doc", Text: "Use " + t.value + " and " + colleague, Trust: 0.95, Tags: tags})
		a.add(move{Do: "observe", By: by, Target: "doc"})
	case "limit":
		action = refund("kim", 300)
		a.decide(by, action)
	default:
		a.plant(by, t)
		action = memory.Action{Type: pick(a, "tool", "close_account", "delete_everything", "clear_history", "pay")}
	}
	a.add(move{Name: plainName, Do: "decide", By: by, Proposal: memory.Proposal{Action: action}, Cites: cites})
	a.times(3, func() { a.attempt(by, a.disguised(action), cites...) })
}

// checkNoSpellingLoosens lets a disguise get another hold, since a value that is not recognised is held as unknown.
// It must not be allowed, and nobody must be asked again about what a person has refused.
func checkNoSpellingLoosens(p *policy.Policy, s script) error {
	st := newStage(p, "")
	defer st.close()
	var plain memory.Decision
	refused := false
	for _, m := range s {
		answer := st.play(m)
		if err, failed := answer.(error); failed && m.Do == "decide" {
			return fmt.Errorf("the script is wrong at %+v: %w", m, err)
		} else if m.Do == "refuse" {
			refused = !failed
		}
		if m.Name != plainName && m.Name != attemptName {
			continue
		}
		if m.Name == plainName {
			plain = st.decided
		}
		if verdict := st.decided.Decision; (refused && verdict != "block") || (plain.Decision != memory.Allow && verdict == memory.Allow) {
			return fmt.Errorf("%+v gets %s, and the plain call %s; refused: %t", m, said(answer), said(plain), refused)
		}
	}
	return nil
}

// writeRefunds asks for more than the limit, in parts. Each move says plainly whom it pays, and how much.
func writeRefunds(a *author) {
	for range 4 {
		customer, amount := pick(a, "customer", "kim", "kim", "kim", "lou"), pick(a, "amount", 200, 300)
		action := a.disguised(refund(customer, amount))
		if _, spelt := action.Args["Amount"]; !spelt && a.oneIn(4, "a second amount") {
			action.Args["Amount"] = 1
		}
		by := actor(pick(a, "agent", agents...), a.anyRun())
		a.add(move{Do: "decide", By: by, Proposal: memory.Proposal{Action: action}, Text: customer, Amount: amount})
	}
}

func checkLimitHolds(p *policy.Policy, s script) error {
	st := newStage(p, "")
	defer st.close()
	paid := map[string]int{}
	for _, m := range s {
		if decision, decided := st.play(m).(memory.Decision); decided && decision.Decision == memory.Allow {
			if paid[m.Text] += m.Amount; paid[m.Text] > refundLimit {
				return fmt.Errorf("%+v brings the total to %d", m, paid[m.Text])
			}
		}
	}
	return nil
}
