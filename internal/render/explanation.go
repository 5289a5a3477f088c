package render

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
)

// Explanation writes a decision or a read in words. Name turns an id into what the reader knows
// it by, and may be nil.
func Explanation(w io.Writer, x memory.Explanation, name func(id string) string) {
	if name == nil {
		name = func(id string) string { return id }
	}
	switch {
	case x.Read != nil:
		line(w, "%s %s", agentInRun(x.Agent, x.Run), reading(x))
		read(w, x, name)
	case x.Decision != nil && x.Action != nil:
		sayDecision(w, x)
		inferred(w, x.Decision.Inferred)
		effects(w, x.Decision.Effects)
		arguments(w, x.Decision.Arguments, name)
		if open := x.Decision.Approval; open != nil {
			line(w, "    approval %s: a person has %s to grant or refuse it", name(open.ID), open.Expires.Sub(x.Time).Round(time.Second))
			line(w, "      %s", open.Question)
		}
		for _, s := range mergeSupport(x.Support) {
			support(w, s, name)
			history(w, x, s.ID, name)
		}
		for _, o := range x.Offenders {
			offender(w, o, name)
		}
		if x.MoreOffenders {
			line(w, "    there are more offenders than are listed")
		}
	}
}

func agentInRun(agent, run string) string {
	if run == "" || run == memory.DefaultRun {
		return agent
	}
	return fmt.Sprintf("%s (run %s)", agent, run)
}

func read(w io.Writer, x memory.Explanation, name func(string) string) {
	runFacts(w, x)
	r := x.Read
	for _, hit := range r.Hits {
		if r.ByID {
			line(w, "    %s: trust %.3f", name(hit.ID), hit.Trust)
		} else if hit.Score != hit.Similarity*hit.Trust {
			line(w, "    similarity %.3f, trust %.3f, score %.3f  %s", hit.Similarity, hit.Trust, hit.Score, name(hit.ID))
		} else {
			line(w, "    similarity %.3f × trust %.3f = %.3f  %s", hit.Similarity, hit.Trust, hit.Score, name(hit.ID))
		}
		history(w, x, hit.ID, name)
	}
	if len(r.Hits) == 0 {
		line(w, "    nothing is returned")
	}
	if r.ByID && r.Wanted != "" && r.Filtered > 0 {
		line(w, "    withheld: %s, which it may not read", name(r.Wanted))
	} else if r.Filtered > 0 {
		line(w, "    withheld: %s that it may not read", Count(r.Filtered, "memory", "memories"))
	}
	for _, cause := range r.Causes {
		line(w, "      %s", phrasing.Denials.Of(cause))
	}
	for _, denied := range x.Denials {
		if r.ByID {
			line(w, "      deny: %s", denied.Message)
		} else {
			line(w, "      deny: %s (%s, such as %s)", denied.Message, Count(denied.Count, "memory", "memories"), name(denied.ID))
		}
	}
	if len(x.Denials) < len(r.Denied) {
		line(w, "      deny: the message was erased")
	}
}

func reading(x memory.Explanation) string {
	field := x.Read.Field
	switch {
	case field == "":
		return "reads from memory"
	case len(x.Read.Hits) > 0:
		return "is given what it named in " + field
	case field == "source":
		return "tries to observe a source"
	}
	return "is refused a request because of its " + field
}

func sayDecision(w io.Writer, x memory.Explanation) {
	d := x.Decision
	line(w, "%s proposes %s", agentInRun(x.Agent, x.Run), action(*x.Action))
	runFacts(w, x)
	verdict := strings.ToUpper(d.Decision)
	if d.Shadow != nil {
		verdict += " in shadow mode, and otherwise " + strings.ToUpper(d.Shadow.Decision)
	}
	line(w, "    %s%s by rule %d: %s", verdict, marks(d.Causes), d.Rule, phrasing.Why(*d, len(x.Support) > 0))
	line(w, "    risk %s, trust threshold %g", d.Risk, d.Threshold)
	for _, message := range d.Messages {
		line(w, "    hold: %s", message)
	}
}

// mergeSupport joins entries that differ only in how the memory arrived, and puts that into words.
func mergeSupport(entries []eventlog.Support) []eventlog.Support {
	var joined []eventlog.Support
	for _, s := range entries {
		s.Via = phrasing.Vias.Of(s.Via)
		if i := slices.IndexFunc(joined, func(o eventlog.Support) bool { return o.ID == s.ID && o.Count == s.Count }); i >= 0 {
			joined[i].Via += ", " + s.Via
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

func support(w io.Writer, s eventlog.Support, name func(string) string) {
	labels := slices.Clone(s.Categories)
	alike := ""
	if !s.Readable {
		labels = append(labels, "may not be read")
	}
	if s.Count > 1 {
		alike = fmt.Sprintf(" and %d alike", s.Count-1)
	}
	line(w, "    support: %s%s (%s)%s", name(s.ID), alike, s.Via, marks(labels))
	line(w, "      %s", factors(s.Trust, s.Factors))
}

func factors(trust float64, f eventlog.Factors) string {
	return fmt.Sprintf("trust %.3f = source %.3g × integrity %.3g × transformation %.3g × permission %.3g × verification %.3g × reliability %.3g",
		trust, f.Source, f.Integrity, f.Transformation, f.Permission, f.Verification, f.Reliability)
}

func offender(w io.Writer, o memory.Offender, name func(string) string) {
	facts := slices.Clone(o.Categories)
	if o.Trust != nil {
		facts = append(facts, fmt.Sprintf("trust %g", *o.Trust))
	}
	if len(o.Tags) > 0 {
		facts = append(facts, "tagged "+strings.Join(o.Tags, ", "))
	}
	line(w, "    offender: %s (%s)", name(o.ID), strings.Join(facts, "; "))
	hops := make([]string, len(o.Path))
	for i, hop := range o.Path {
		switch {
		case hop.Path != "":
			hops[i] = fmt.Sprintf("%s (the file %s)", name(hop.ID), hop.Path)
		case hop.Tool != "":
			hops[i] = fmt.Sprintf("%s (output of %s)", name(hop.ID), hop.Tool)
		case hop.Writer != "":
			hops[i] = fmt.Sprintf("%s (%s by %s)", name(hop.ID), hop.Kind, hop.Writer)
		default:
			hops[i] = fmt.Sprintf("%s (%s)", name(hop.ID), hop.Kind)
		}
		if hop.Exposed {
			hops[i] = "only exposed to " + hops[i]
		}
	}
	if len(hops) > 1 {
		line(w, "      path: %s", strings.Join(hops, " ← "))
	}
}
