package importfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
	"github.com/mapgraph-opa/mapgraph-opa/memory"
)

var errNoUser = errors.New("this names no user_id, which mem0 leaves out of some lists; " +
	"say whose it is with --user, or add --shared if all users may read it")

const emptyAnswerNote = "this answer holds no memories. If mem0 has some, export with a lower top_k: past its store's cap, it returns none"

// answerKeys are the parts of an answer that are about the request, and hold no memory.
var answerKeys = []string{"count", "total", "next", "previous", "page", "page_size", "status", "command", "duration_ms", "scope", "mem0_notice"}

// mem0ListKey names the list of memories in an answer of the libraries, in an export, or in the output of mem0's CLI.
func mem0ListKey(fields map[string]json.RawMessage) string {
	for _, key := range []string{"results", "memories", "data"} {
		if (value{raw: fields[key]}).isList() {
			return key
		}
	}
	return ""
}

func (r *Reader) mem0Answer(v value, fields map[string]json.RawMessage) error {
	listKey := mem0ListKey(fields)
	r.morePages = strings.HasPrefix(string(fields["next"]), `"`)
	var scope record
	if fields["scope"] != nil {
		scope, _ = value{raw: fields["scope"]}.record() // Without it, each memory must say whose it is.
	}
	asked, err := scope.take("user_id")
	if err != nil {
		return r.refuse(v, err)
	}
	return v.each(func(key string, field value) error {
		switch {
		case key == listKey && len(bytes.Trim(field.raw, "[] \t\r\n")) == 0:
			r.Notes = append(r.Notes, fmt.Sprintf("line %d: %s", field.line, emptyAnswerNote))
		case key == listKey:
			return field.each(func(_ string, m value) error { return r.mem0Memory(m, asked) })
		case key == "relations" && field.isList():
			users := usersOf(value{raw: fields[listKey]})
			return field.each(func(_ string, relation value) error { return r.mem0Relation(relation, users) })
		case !slices.Contains(answerKeys, key) && string(field.raw) != "null":
			r.Notes = append(r.Notes, fmt.Sprintf("line %d: %.64q is not imported, as it is no list of memories", field.line, key))
		}
		return nil
	})
}

func usersOf(memories value) []string {
	users := map[string]bool{}
	_ = memories.each(func(_ string, m value) error { // A bad memory is refused in its own turn.
		fields, _ := m.record()
		user, _ := fields.take("user_id", "userId")
		users[user] = true
		return nil
	})
	return slices.Collect(maps.Keys(users))
}

// adoptFor is adopt for a memory that mem0 says is a user's, or nobody's for "".
func (r *Reader) adoptFor(user string, v value, item memory.Item) error {
	item.User = cmp.Or(user, r.User)
	if item.User == "" && !r.Shared {
		return r.refuse(v, errNoUser)
	}
	return r.adopt(v, item)
}

// mem0Memory takes the user whose memories were asked for, if the answer says.
func (r *Reader) mem0Memory(v value, asked string) error {
	fields, err := v.record()
	if err != nil {
		return r.refuse(v, err)
	}
	item, err := mem0Item(fields)
	if err != nil {
		return r.refuse(v, err)
	}
	return r.adoptFor(cmp.Or(item.User, asked), v, item)
}

// mem0Item knows each field by the names of both the Python and the JavaScript library.
func mem0Item(fields record) (item memory.Item, err error) {
	text, textErr := fields.need("memory")
	id, idErr := fields.take("id")
	user, userErr := fields.take("user_id", "userId")
	created, createdErr := fields.takeTime(0, "created_at", "createdAt")
	// mem0 keeps a memory until the end of its last day.
	expires, expiresErr := fields.takeTime(24*time.Hour, "expiration_date", "expirationDate")
	if err := cmp.Or(textErr, idErr, userErr, createdErr, expiresErr); err != nil {
		return item, err
	}
	item.Content, item.User, item.Created, item.Expires = text[0], user, created, expires
	if id != "" {
		item.ID = "mem0-" + id
	}
	item.Metadata, err = mem0Metadata(fields)
	return item, err
}

// mem0Metadata leaves the memory's own metadata where filters find it, and puts mem0's other fields under mem0.
func mem0Metadata(rest record) (map[string]any, error) {
	metadata, isObject := rest["metadata"].(map[string]any)
	if isObject {
		delete(rest, "metadata")
	} else {
		metadata = map[string]any{}
	}
	// A hash only repeats the text, and a score belongs to one search.
	maps.DeleteFunc(rest, func(name string, field any) bool { return field == nil || name == "hash" || name == "score" })
	if len(rest) == 0 {
		return metadata, nil
	}
	if _, taken := metadata["mem0"]; taken {
		return nil, errors.New(`metadata: the key "mem0" is kept for mem0's other fields; rename it`)
	}
	metadata["mem0"] = rest
	return metadata, nil
}

// takeTime reads a time with no zone as UTC, and adds intoDay to a bare date.
func (r record) takeTime(intoDay time.Duration, names ...string) (time.Time, error) {
	text, err := r.take(names...)
	if err != nil || text == "" {
		return time.Time{}, err
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day.Add(intoDay), nil
	}
	for _, zoned := range []string{text, text + "Z"} {
		if moment, ok := textfile.ParseTime(zoned); ok {
			return moment, nil
		}
	}
	return time.Time{}, fmt.Errorf("%s: expected a time such as 2024-05-01T09:00:00Z, and found %.64q", names[0], text)
}

// mem0Relation gives an edge of mem0's graph store, which names no user, to the user of the memories beside it.
func (r *Reader) mem0Relation(v value, users []string) error {
	if len(users) > 1 {
		return r.refuse(v, errors.New("relations: they name no user, and the memories beside them have several; export each user apart"))
	}
	fields, err := v.record()
	if err != nil {
		return r.refuse(v, err)
	}
	target := "target"
	if fields[target] == nil && fields["destination"] != nil {
		target = "destination"
	}
	item, err := relation(fields, "source", "relationship", target)
	if err != nil {
		return r.refuse(v, err)
	}
	return r.adoptFor(cmp.Or(users...), v, item)
}

// mem0Export makes a memory of each field that says something.
func (r *Reader) mem0Export(v value) error {
	fields, err := v.record()
	if err != nil {
		return r.refuse(v, err)
	}
	user, err := fields.take("user_id", "userId")
	if err != nil {
		return r.refuse(v, err)
	}
	return v.each(func(name string, field value) error {
		if fields[name] == nil {
			return nil
		}
		if holdsMemories(fields[name]) {
			return r.refuse(field, fmt.Errorf("%.64s: this is a list of memories, each with its own user; leave out --mem0-export", name))
		}
		text, isText := fields[name].(string)
		if !isText {
			var encoded strings.Builder
			encoder := json.NewEncoder(&encoded)
			encoder.SetEscapeHTML(false)
			_ = encoder.Encode(fields[name]) // It came from JSON.
			text = strings.TrimSpace(encoded.String())
		}
		return r.adoptFor(user, field, note(name+": "+text, map[string]any{"field": name}))
	})
}

func holdsMemories(field any) bool {
	list, _ := field.([]any)
	return slices.ContainsFunc(list, func(element any) bool {
		fields, _ := element.(map[string]any)
		return fields["user_id"] != nil || fields["userId"] != nil
	})
}
