package transcript

import "testing"

func TestAnImageCallIsDecidedOnce(t *testing.T) {
	const (
		draw     = `{"role":"user","content":"draw"}`
		edit     = `{"role":"user","content":"edit"}`
		opening  = `{"type":"image_generation_call","id":"ig_1"`
		image    = opening + `,"status":"completed","revised_prompt":"a cat","size":"1024x1024","result":"QUFB"}`
		byID     = opening + `}`
		trimmed  = opening + `,"status":"completed","result":"QUFB"}`
		another  = opening + `,"revised_prompt":"a dog"}`
		answered = `{"request":{"input":[` + draw + `]},"response":{"id":"r1","object":"response","output":[` + image + `]}}` + "\n"
	)
	then := func(request string) string {
		return answered + `{"request":{` + request + `},"response":{"object":"response","output":[{"role":"assistant","content":"ok"}]}}`
	}
	for log, want := range map[string]int{
		then(`"input":[` + draw + `,` + image + `,` + edit + `]`):               1,
		then(`"input":[` + draw + `,` + trimmed + `,` + edit + `]`):             1,
		then(`"input":[` + edit + `,` + byID + `]`):                             1,
		then(`"previous_response_id":"r1","input":[` + edit + `,` + byID + `]`): 1,
		`[` + draw + `,` + image + `,` + edit + `,` + byID + `]`:                1,
		`[` + edit + `,` + byID + `]`:                                           1,
		`[` + draw + `,` + image + `,` + another + `]`:                          2,
	} {
		transcripts, err := parse(t, log)
		calls := 0
		for _, transcript := range transcripts {
			calls += transcript.Calls()
		}
		if err != nil || calls != want {
			t.Errorf("%s\nis read as %s (%v), want %d calls", log, tell(transcripts), err, want)
		}
	}
}
