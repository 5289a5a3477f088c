package e2e

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mapgraph-opa/mapgraph-opa/internal/testenv"
)

type locomoConversation struct {
	QA []struct {
		Question string
		Evidence []string
	}
	Conversation map[string]json.RawMessage

	host     caller
	memoryOf map[string]string
}

// record stores each turn as a prompt, in a run for each dated part.
func (c *locomoConversation) record(t *testing.T, host caller) {
	c.host, c.memoryOf = host, map[string]string{}
	for part := 1; c.Conversation[fmt.Sprint("session_", part)] != nil; part++ {
		var turns []struct {
			Speaker, Text string
			ID            string `json:"dia_id"`
		}
		check(t, json.Unmarshal(c.Conversation[fmt.Sprint("session_", part)], &turns))
		for _, turn := range turns {
			c.memoryOf[turn.ID] = host.in(fmt.Sprint("part-", part)).says(turn.Speaker + ": " + turn.Text)
		}
	}
}

// evidenceRecall is the mean percentage of a question's evidence that is among the first 5, and the first 10.
func evidenceRecall(conversations []*locomoConversation) (at5, at10 float64, questions int) {
	turnID := regexp.MustCompile(`D\d+:\d+`)
	for _, c := range conversations {
		for _, qa := range c.QA {
			evidence := turnID.FindAllString(strings.Join(qa.Evidence, " "), -1)
			if len(evidence) == 0 {
				continue
			}
			questions++
			found := c.host.in("questions").post("/retrieve", object{"query": qa.Question, "k": 10}).ok().each("memories", "id")
			for _, turn := range evidence {
				rank := slices.Index(found, c.memoryOf[turn])
				if rank >= 0 {
					at10 += 100 / float64(len(evidence))
				}
				if rank >= 0 && rank < 5 {
					at5 += 100 / float64(len(evidence))
				}
			}
		}
	}
	return at5 / float64(questions), at10 / float64(questions), questions
}

func TestLoCoMoEvidenceRecall(t *testing.T) {
	t.Parallel()
	var conversations []*locomoConversation
	check(t, json.Unmarshal([]byte(readFile(t, testenv.Shared(t, "data/locomo/conversations.json"))), &conversations))
	s := serveWithModel(t)
	for i, c := range conversations {
		c.record(t, s.space(fmt.Sprint("conversation-", i), "a").host("a"))
	}
	for _, profile := range []string{"default", "everyday"} {
		s.env = append(s.env, "MAPGRAPH_PROFILE="+profile)
		s.restart()
		at5, at10, questions := evidenceRecall(conversations)
		t.Logf("%s: %.3f%% at 5, %.3f%% at 10", profile, at5, at10)
		equal(t, "questions", questions, 1018)
		publishes(t, "docs/search.md", "`"+profile+"`", fmt.Sprintf("%.1f%%", at5), fmt.Sprintf("%.1f%%", at10))
		if profile == "everyday" {
			mentions(t, readFile(t, "../README.md"), fmt.Sprintf("hold %.1f%% of a question's evidence, and the top 10 hold %.1f%%", at5, at10))
		}
	}
}
