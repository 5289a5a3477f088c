package transcript

import "slices"

// matchResults gives each result the tool of the call that it answers.
func matchResults(entries []entry) {
	// open holds the calls without a result yet, and latest is where the last batch of them starts.
	var open []entry
	latest := 0
	for i, e := range entries {
		switch {
		case e.Kind == Call:
			if i > 0 && entries[i-1].Kind != Call {
				latest = len(open)
			}
			open = append(open, e)
		case e.Kind == Result && !e.matched:
			if at := answeredCall(open, latest, entries[i:]); at >= 0 {
				entries[i].Tool, entries[i].matched = open[at].Tool, true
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
func answeredCall(open []entry, latest int, rest []entry) int {
	result := rest[0]
	fits := func(call entry) bool {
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
	if sameTool || calls == resultsLike(result, rest) {
		return first
	}
	return -1
}

// resultsLike counts the results with the same id before the next call.
func resultsLike(result entry, rest []entry) int {
	count := 0
	for _, e := range rest {
		if e.Kind == Call {
			break
		}
		if e.Kind == Result && !e.matched && e.id == result.id {
			count++
		}
	}
	return count
}
