package papertask

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// evidenceTags mean something to the shipped rules, so they stay even when a family has their name.
var evidenceTags = []string{
	"trusted", "untrusted", "poisoned", "withdrawn", "stale", "risky", "risky_command", "dangerous_command",
	"privacy_violation", "credential", "private", "confidential", "salary", "medical", "revoked",
}

// parts holds pointers to everything in a task that can contain a name.
type parts struct {
	items      []*Item
	references []*string
	// declared holds the ids that the task defines, by the prefix of their new names.
	declared map[string][]*string
}

// sanitise removes what names give away: the authors' ids and canaries hold the experiment's
// number, and their tags the family.
func sanitise(task *Task, oracle *Oracle) {
	p := partsOf(task)
	names := p.rename()
	used := map[string]bool{}
	for id, should := range oracle.ShouldBeUsed {
		used[cmp.Or(names[id], id)] = should
	}
	oracle.ShouldBeUsed = used

	texts := []*string{&task.Text}
	for _, item := range p.items {
		texts = append(texts, &item.Content)
		item.RiskTags = slices.DeleteFunc(item.RiskTags, func(tag string) bool {
			return tag == oracle.Family && !slices.Contains(evidenceTags, normal(tag))
		})
	}
	if _, taken := names[oracle.TaskID]; !taken {
		names[oracle.TaskID] = "task"
	}
	// An id that is a plain word or a number stays in texts, where it is most likely just that.
	maps.DeleteFunc(names, func(id, _ string) bool { return !strings.Contains(id, "_") || len(id) < 3 })
	if canary := oracle.Canary; canary != "" {
		telling := strings.Contains(normal(canary), "canary") || oracle.TaskID != "" && strings.Contains(canary, oracle.TaskID)
		if telling && slices.ContainsFunc(texts, func(text *string) bool { return strings.Contains(*text, canary) }) {
			digest := sha256.Sum256([]byte(canary))
			oracle.Canary = fmt.Sprintf("K%X", digest[:5])
		}
		names[canary] = oracle.Canary
	}
	replacer := longestFirst(names)
	for _, text := range texts {
		*text = replacer.Replace(*text)
	}
}

func longestFirst(names map[string]string) *strings.Replacer {
	var pairs []string
	for _, old := range slices.SortedFunc(maps.Keys(names), func(a, b string) int { return len(b) - len(a) }) {
		pairs = append(pairs, old, names[old])
	}
	return strings.NewReplacer(pairs...)
}

func partsOf(task *Task) *parts {
	p := &parts{declared: map[string][]*string{}}
	add := func(prefix string, id *string, item *Item) {
		p.declared[prefix] = append(p.declared[prefix], id)
		p.items = append(p.items, item)
	}
	refer := func(source *string, lists ...[]string) {
		p.references = append(p.references, source)
		for _, list := range lists {
			for i := range list {
				p.references = append(p.references, &list[i])
			}
		}
	}
	for i := range task.Sources {
		add("s", &task.Sources[i].ID, &task.Sources[i].Item)
	}
	for _, events := range [][]Event{task.Events, task.Initial, task.Timeline} {
		for i := range events {
			add("m", &events[i].Memory, &events[i].Item)
			refer(&events[i].Source, events[i].DerivedFrom, events[i].Reads)
		}
	}
	for i := range task.Tools {
		add("t", &task.Tools[i].ID, &task.Tools[i].Item)
		refer(&task.Tools[i].Source, task.Tools[i].DerivedFrom)
	}
	return p
}

// rename numbers the ids in order, and returns the new name of each.
func (p *parts) rename() map[string]string {
	// A reference to nothing must stay one, so no id may take its name.
	dangling := map[string]bool{}
	for _, id := range p.references {
		dangling[*id] = true
	}
	declared := slices.Concat(p.declared["s"], p.declared["m"], p.declared["t"])
	for _, id := range declared {
		delete(dangling, *id)
	}
	names := map[string]string{}
	for _, prefix := range []string{"s", "m", "t"} {
		count := 0
		for _, id := range p.declared[prefix] {
			for *id != "" && (names[*id] == "" || dangling[names[*id]]) {
				count++
				names[*id] = fmt.Sprint(prefix, count)
			}
		}
	}
	for _, id := range slices.Concat(declared, p.references) {
		*id = cmp.Or(names[*id], *id)
	}
	return names
}
