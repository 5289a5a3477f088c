package values

import (
	"regexp"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

// Kind is the sort of address that a whole value is, or "".
type Kind string

// The kinds.
const (
	KindLink    Kind = "link"
	KindMail    Kind = "mail"
	KindAccount Kind = "account"
	KindPath    Kind = "path"
)

// address is a link, a mail address or an account number in text.
type address struct {
	text, canonical string
	kind            Kind
	doubtful, bare  bool
}

var (
	webPrefix   = regexp.MustCompile(`^(?:https?:/*)?(?:www\.)?`)
	numericHost = regexp.MustCompile(`^\d+(\.\d+){3}$`)
)

func addresses(text string) []address {
	var found []address
	s := scanner{text: text}
	for kind, start, end := s.next(0); kind != noAddress; kind, start, end = s.next(end) {
		spelt := text[start:end]
		switch kind {
		case linkAddress:
			link := trimLink(spelt)
			found = append(found, address{kind: KindLink, text: link, canonical: canonical.Link(link)})
		case mailAddress:
			found = append(found, address{kind: KindMail, text: spelt, canonical: canonical.Mail(spelt)})
		case accountAddress:
			found = append(found, address{kind: KindAccount, text: spelt, canonical: canonical.Account(spelt), doubtful: true})
		case bareAddress:
			if bare := trimLink(spelt); isHost(hostOf(bare)) {
				found = append(found, address{kind: KindLink, text: bare, canonical: canonical.Link(bare), doubtful: mayBeFile(text[:start], bare), bare: true})
			}
		}
	}
	return found
}

// mayBeFile tells notes.md and vendor/example.com/x from //example.com and example.com/4711, which
// a reader's program opens.
func mayBeFile(before, bare string) bool {
	slashes := 0
	for slashes < min(2, len(before)) && strings.IndexByte(`/\`, before[len(before)-1-slashes]) >= 0 {
		slashes++
	}
	if slashes == 2 || strings.Contains(bare, "?") {
		return false
	}
	_, path, _ := strings.Cut(bare, "/")
	return path == "" || slashes == 1
}

// site returns the registered name of a bare address, such as example.com for a.example.com:80.
func site(bare string) string {
	host := strings.ToLower(hostOf(bare))
	if registered, err := publicsuffix.EffectiveTLDPlusOne(host); err == nil && !numericHost.MatchString(host) {
		return registered
	}
	return host
}

// trimLink leaves out the punctuation of the sentence around a link.
func trimLink(link string) string {
	unopened := strings.Count(link, ")") - strings.Count(link, "(")
	for {
		link = strings.TrimRight(link, ".,;:!?]}*")
		if unopened <= 0 || !strings.HasSuffix(link, ")") {
			return link
		}
		link = link[:len(link)-1]
		unopened--
	}
}

func hostOf(bare string) string {
	if end := strings.IndexAny(bare, ":/?"); end >= 0 {
		return bare[:end]
	}
	return bare
}

func isHost(name string) bool {
	_, listed := publicsuffix.PublicSuffix("x." + canonical.Host(name[strings.LastIndexByte(name, '.')+1:]))
	return listed || numericHost.MatchString(name)
}
