package values

import (
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mapgraph-opa/mapgraph-opa/internal/base/textfile"
)

// pythonLiteral reads what Python's repr gives for a dict or a list. It returns nil for anything else.
// YAML would take much of it too, but ends a string at an escaped quote, so text could pose as a field.
func pythonLiteral(text string) *yaml.Node {
	p := pythonParser{rest: strings.TrimSpace(text)}
	if !strings.HasPrefix(p.rest, "{") && !strings.HasPrefix(p.rest, "[") {
		return nil
	}
	n := p.value(1)
	if p.rest != "" {
		return nil
	}
	return n
}

type pythonParser struct{ rest string }

var (
	pythonWord = regexp.MustCompile(`^[\w.+-]+`)
	// pythonEnum matches <Status.sent: 'sent'>.
	pythonEnum = regexp.MustCompile(`^<[\w.]+: '?([\w -]*)'?>`)
	closers    = map[byte]string{'{': "}", '[': "]", '(': ")"}
)

func (p *pythonParser) value(depth int) *yaml.Node {
	p.rest = strings.TrimLeft(p.rest, " \n")
	if p.rest == "" || depth > textfile.MaxDepth {
		return nil
	}
	switch first := p.rest[0]; first {
	case '\'', '"':
		return p.quoted(first)
	case '{', '[', '(':
		return p.collection(closers[first], depth)
	case '<':
		if match := pythonEnum.FindStringSubmatch(p.rest); match != nil {
			p.rest = p.rest[len(match[0]):]
			return &yaml.Node{Kind: yaml.ScalarNode, Value: match[1]}
		}
		return nil
	}
	word := pythonWord.FindString(p.rest)
	if word == "" {
		return nil
	}
	p.rest = p.rest[len(word):]
	// An object, such as Mail(id=3), is read as its arguments.
	if strings.HasPrefix(p.rest, "(") {
		return p.collection(")", depth)
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Value: word}
}

func (p *pythonParser) collection(closer string, depth int) *yaml.Node {
	p.rest = p.rest[1:]
	list, pairs := &yaml.Node{Kind: yaml.SequenceNode}, &yaml.Node{Kind: yaml.MappingNode}
	for !p.take(closer) {
		item := p.value(depth + 1)
		if item == nil {
			return nil
		}
		if p.take(":") || p.take("=") {
			value := p.value(depth + 1)
			if value == nil || item.Kind != yaml.ScalarNode {
				return nil
			}
			pairs.Content = append(pairs.Content, item, value)
		} else {
			list.Content = append(list.Content, item)
		}
		if !p.take(",") && !strings.HasPrefix(p.rest, closer) {
			return nil
		}
	}
	if len(list.Content) == 0 {
		return pairs
	}
	list.Content = append(list.Content, pairs)
	return list
}

func (p *pythonParser) take(mark string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimLeft(p.rest, " \n"), mark)
	return found
}

func (p *pythonParser) quoted(quote byte) *yaml.Node {
	var text strings.Builder
	for rest := p.rest[1:]; rest != ""; {
		if rest[0] == quote {
			p.rest = rest[1:]
			return &yaml.Node{Kind: yaml.ScalarNode, Value: text.String()}
		}
		r, _, after, err := strconv.UnquoteChar(rest, quote)
		if err != nil {
			return nil
		}
		text.WriteRune(r)
		rest = after
	}
	return nil
}
