package history

import (
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/graphstore/provenance"
)

var start = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func apply(t testing.TB, g *provenance.Graph, record eventlog.Record, text *eventlog.Text) {
	record.Rev = g.Head.Rev + 1
	if record.Decision != nil {
		record.Decision.ID = fmt.Sprint(record.Rev)
	}
	entry, err := eventlog.Seal(g.Head, record, text)
	if err == nil {
		err = g.Apply(entry)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// request is what a test knows of a decision, apart from the code under test.
type request struct {
	key, agent, run, tool, customer string
	cents                           int64
}

func (q request) user() string { return "user-of-" + q.run[:1] }

type decided struct {
	request
	verdict  string
	at       time.Time
	erased   bool
	bucketed bool
}

func naive(past []decided, now request, q Query, sameCustomer bool) (count, uncounted int, cents int64) {
	counted := map[string]bool{now.key: true}
	for _, d := range past {
		if counted[d.key] || !slices.Contains(q.Verdicts, d.verdict) {
			continue
		}
		counted[d.key] = true
		inScope := map[string]bool{"run": d.run == now.run, "user": d.user() == now.user(), "agent": d.agent == now.agent, "space": true}[q.Scope]
		switch {
		case !inScope || d.at.Before(q.Since) || (q.Types != nil && !slices.Contains(q.Types, d.tool)):
		case sameCustomer && d.bucketed && d.customer != now.customer:
		case d.erased && sameCustomer:
			uncounted++
		case d.erased:
			count, uncounted = count+1, uncounted+1
		case sameCustomer && d.customer != now.customer:
		case d.cents < 0:
			count, uncounted = count+1, uncounted+1
		default:
			count, cents = count+1, cents+d.cents
		}
	}
	return count, uncounted, cents
}

func TestAnswersAreThoseOfAPlainCount(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 1))
		g := provenance.NewGraph("shop")
		h := Of(g)
		runs := []string{"a1", "a2", "b1"}
		for _, run := range runs {
			apply(t, g, eventlog.Record{Run: run, RunFor: &eventlog.RunEvent{User: request{run: run}.user()}}, nil)
		}
		var past []decided
		for step := range 200 {
			now := request{fmt.Sprint(step), pick(r, "ann", "bob"), pick(r, runs...), pick(r, "refund", "pay"), pick(r, "c1", "c2"), r.Int64N(2000) - 100}
			if step > 0 && r.IntN(4) == 0 {
				if again := pick(r, past...); !again.erased {
					now = again.request
				}
			}
			// Replicas' clocks differ, so time also goes back.
			at := start.Add(time.Duration(step+r.IntN(20)) * time.Minute)
			retry, _ := g.Retry(now.key)
			q := Query{
				Scope: pick(r, "run", "user", "agent", "space"), Session: g.Session(now.agent, now.run), Sum: "amount", List: 3, Retried: retry.Action,
				Types: pick(r, nil, []string{"refund"}, []string{"pay", "refund", "pay"}), Verdicts: pick(r, []string{"allow"}, []string{"allow", "block"}),
				Since: at.Add(-time.Duration(r.IntN(100)) * time.Minute),
			}
			if r.IntN(2) == 0 {
				q.Where = map[string][]string{"customer": Readings(now.customer, "", false)}
			}
			got, err := h.Ask(t.Context(), q)
			count, uncounted, cents := naive(past, now, q, q.Where != nil)
			if err != nil || got.Count != count || got.Uncounted != uncounted || got.Sum.Cmp(big.NewRat(cents, 100)) != 0 || len(got.Latest) != min(count, 3) {
				t.Fatalf("seed %d, step %d: %+v, %v; want %d, %d uncounted, %d cents", seed, step, got, err, count, uncounted, cents)
			}

			d := decided{request: now, verdict: pick(r, "allow", "allow", "block"), at: at}
			event := &eventlog.DecisionEvent{Type: d.tool, Verdict: d.verdict}
			if d.bucketed = r.IntN(4) > 0; d.bucketed {
				event.Buckets = map[string]int{"customer": Bucket("shop", "customer", Readings(d.customer, "", false)[0])}
			}
			if d.verdict == "allow" && r.IntN(4) == 0 {
				event.Verdict, event.Shadow = "block", true
			}
			args := fmt.Sprintf(`{"customer": %q, "amount": %s}`, d.customer, big.NewRat(d.cents, 100).FloatString(2))
			apply(t, g, eventlog.Record{Agent: d.agent, Run: d.run, Time: at, RetryKey: d.key, Decision: event}, &eventlog.Text{Args: json.RawMessage(args)})
			past = append(past, d)
			if step == 120 {
				apply(t, g, eventlog.Record{Erase: &eventlog.EraseEvent{User: "user-of-b"}}, nil)
				for i := range past {
					past[i].erased = past[i].run == "b1"
				}
			}
		}
	}
}

func TestAmounts(t *testing.T) {
	for args, want := range map[string]string{
		`{"a": {"b": 0.1}}`: "1/10", `{"a.b": " 12.50 "}`: "25/2", `{"a": [{"b": 1}, {"b": [2, 3e2]}]}`: "303/1",
		`{"a": {"b": -1}}`: "<nil>", `{"a": {"b": "1,000"}}`: "<nil>", `{"a": {"b": 1e999999999}}`: "<nil>", `{"a": []}`: "<nil>",
		`{"a": [{"b": 1}, {}]}`: "<nil>", `{"a": 1}`: "<nil>", `{}`: "<nil>", `{"a": {"b": true}}`: "<nil>", `{"a": {"b": 1}, "a.b": 900}`: "901/1",
		`{"a": {"b": 1, "B": 900}}`: "901/1", `{"Ａ": {"B": 5}}`: "5/1",
	} {
		decoded, _ := eventlog.DecodeObject([]byte(args))
		got := "<nil>"
		if amount := AmountIn(decoded, "a.b"); amount != nil {
			got = amount.String()
		}
		if got != want {
			t.Errorf("%s: %s, want %s", args, got, want)
		}
	}
}

// Stores hold these, so they must never change.
func TestBucketsAreStable(t *testing.T) {
	var got []int
	for _, value := range []any{"C-1", json.Number("7.0"), "Zoë <Z@Bücher.example>", "https://www.a.io/b/", `.\a\b`, "GB29 NWBK 6016 1331 9268 19", nil} {
		got = append(got, Bucket("shop", "customer", Readings(value, "", false)[0]))
	}
	if want := []int{3091, 136, 3429, 1912, 976, 3772, 3188}; !slices.Equal(got, want) {
		t.Errorf("got %#v, want %v", got, want)
	}
}

func refunds(t testing.TB, count int) (*History, Query) {
	g := provenance.NewGraph("shop")
	for i := range count {
		record := eventlog.Record{Agent: "ann", Run: "run", Time: start.Add(time.Duration(i) * time.Second), Decision: &eventlog.DecisionEvent{Type: "refund", Verdict: "allow"}}
		apply(t, g, record, &eventlog.Text{Args: json.RawMessage(`{"amount": 9.99}`)})
	}
	return Of(g), Query{Scope: "agent", Session: g.Session("ann", "run"), Types: []string{"refund"}, Verdicts: []string{"allow"}, Sum: "amount", Since: start.Add(time.Minute)}
}

func TestAQueryHeedsItsDeadline(t *testing.T) {
	h, q := refunds(t, 100)
	over, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := h.Ask(over, q); err == nil {
		t.Error("it went on")
	}
	if got, err := h.Ask(t.Context(), q); err != nil || got.Count != 40 {
		t.Errorf("afterwards: %+v, %v", got, err)
	}
}

func BenchmarkAsk(b *testing.B) {
	for _, count := range []int{100, 100_000} {
		h, q := refunds(b, count)
		_, _ = h.Ask(b.Context(), q)
		b.Run(fmt.Sprint(count, " earlier actions"), func(b *testing.B) {
			for b.Loop() {
				if _, err := h.Ask(b.Context(), q); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
