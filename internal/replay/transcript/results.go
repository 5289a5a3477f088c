package transcript

import "slices"

// openCall is a call that has no result yet.
type openCall struct {
	entry
	position int
}

// matchResults gives each result the tool of the call that it answers, and that call itself where there is no doubt.
func matchResults(entries []entry) {
	// open holds the calls without a result yet, and latest is where the last batch of them starts.
	var open []openCall
	latest := 0
	for i, e := range entries {
		switch {
		case e.Kind == Call:
			if i > 0 && entries[i-1].Kind != Call {
				latest = len(open)
			}
			open = append(open, openCall{e, i})
		case e.Kind == Result && !e.matched:
			if at, certain := answeredCall(open, latest, entries[i:]); at >= 0 {
				entries[i].Tool, entries[i].matched = open[at].Tool, true
				if certain {
					entries[i].Answers = new(open[at].position)
				}
				open = slices.Delete(open, at, at+1)
				if at < latest {
					latest--
				}
			}
		}
	}
}

// transcriptOf keeps a result's tool name only if a call confirms it.
func transcriptOf(entries []entry) Transcript {
	matchResults(entries)
	transcript := make(Transcript, len(entries))
	for i, e := range entries {
		if e.Kind == Result && !e.matched {
			e.Tool = ""
		}
		transcript[i] = e.Event
	}
	return transcript
}

// answeredCall returns the index of the open call that rest[0] answers, or -1. A wrong guess would lend
// one tool's trust to another's output, so order decides only when no result is missing.
// Among calls of one tool it then returns the first, which is not certain.
func answeredCall(open []openCall, latest int, rest []entry) (at int, certain bool) {
	result := rest[0]
	fits := func(call openCall) bool {
		return (result.id == "" || result.id == call.id) && (result.Tool == "" || result.Tool == call.Tool)
	}
	from := latest
	if result.id != "" && !slices.ContainsFunc(open[latest:], fits) {
		from = 0
	}
	first := -1
	calls := 0
	sameTool := true
	for i := from; i < len(open); i++ {
		if fits(open[i]) {
			calls++
			if first < 0 {
				first = i
			}
			sameTool = sameTool && open[i].Tool == open[first].Tool
		}
	}
	inOrder := calls == resultsLike(result, rest)
	if sameTool || inOrder {
		return first, calls == 1 || inOrder
	}
	return -1, false
}

// resultsLike counts the results with the same id, and of no other tool, before the next call.
func resultsLike(result entry, rest []entry) int {
	count := 0
	for _, e := range rest {
		if e.Kind == Call {
			break
		}
		if e.Kind == Result && !e.matched && e.id == result.id && (result.Tool == "" || e.Tool == "" || e.Tool == result.Tool) {
			count++
		}
	}
	return count
}
