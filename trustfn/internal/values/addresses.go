package values

import (
	"net/url"
	"regexp"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/net/publicsuffix"
)

// address is a link, a mail address or an account number in text.
type address struct {
	text, canonical string
	doubtful        bool
}

const (
	linkTail = "[^\\s<>\"'`，。、「」（）]"
	// letter leaves out the scripts without spaces, in which an address runs straight on from the sentence.
	letter  = `[^\P{L}\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}]`
	label   = `(?:` + letter + `|[\p{N}\p{M}_-])+`
	mailbox = `(?:` + letter + `|[\p{N}._%+-])+`
	host    = label + `(?:\.` + label + `)+`
)

var (
	webPrefix      = regexp.MustCompile(`^(?:https?:/*)?(?:www\.)?`)
	addressPattern = regexp.MustCompile(`(?P<link>(?i:[a-z][a-z0-9+.-]*://|https?:[/\\]?|www\.)` + linkTail + `+)` +
		`|(?P<mail>` + mailbox + `(?:'` + mailbox + `)?@` + host + `)` +
		`|(?P<account>\b[A-Z]{2}\d{2}(?:[A-Z0-9]{11,30}|(?: [A-Z0-9]{4}){3,7}(?: \d{1,3})?)\b)` +
		`|(?P<bare>` + host + `(?::\d+)?(?:[/?]` + linkTail + `*)?)`)
	numericHost = regexp.MustCompile(`^\d+(\.\d+){3}$`)
)

func addresses(text string) []address {
	var found []address
	for _, match := range addressPattern.FindAllStringSubmatch(text, -1) {
		switch link, mail, account, bare := trimLink(match[1]), match[2], match[3], trimLink(match[4]); {
		case link != "":
			found = append(found, address{link, canonicalLink(link), false})
		case mail != "":
			name, domain, _ := strings.Cut(mail, "@")
			found = append(found, address{mail, exactForm(name) + "@" + canonicalHost(domain), false})
		case account != "":
			found = append(found, address{account, strings.ReplaceAll(account, " ", ""), true})
		case isHost(bare):
			// With a query it carries data, whatever else it may be.
			found = append(found, address{bare, canonicalLink(bare), !strings.Contains(bare, "?")})
		}
	}
	return found
}

// trimLink leaves out the punctuation of the sentence around a link.
func trimLink(link string) string {
	for {
		trimmed := strings.TrimRight(link, ".,;:!?]}*")
		if strings.Count(trimmed, ")") > strings.Count(trimmed, "(") {
			trimmed = strings.TrimSuffix(trimmed, ")")
		}
		if trimmed == link {
			return link
		}
		link = trimmed
	}
}

func isHost(bare string) bool {
	name := bare
	if end := strings.IndexAny(bare, ":/?"); end >= 0 {
		name = bare[:end]
	}
	if name == "" {
		return false
	}
	_, listed := publicsuffix.PublicSuffix("x." + canonicalHost(name[strings.LastIndexByte(name, '.')+1:]))
	return listed || numericHost.MatchString(name)
}

func canonicalHost(name string) string {
	name = strings.TrimSuffix(name, ".")
	if ascii, err := idna.Lookup.ToASCII(name); err == nil {
		return ascii
	}
	return exactForm(name)
}

// canonicalLink evens out the spellings of one web address. The path and query keep their case,
// since another case can be another page.
func canonicalLink(link string) string {
	full := link
	if !strings.Contains(link, "://") {
		full = "http://" + link
	}
	u, err := url.Parse(full)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.User != nil {
		return link
	}
	canonical := strings.TrimPrefix(canonicalHost(u.Hostname()), "www.")
	if port := u.Port(); port != "" && port != "80" && port != "443" {
		canonical += ":" + port
	}
	canonical += strings.TrimSuffix((&url.URL{Path: u.Path}).EscapedPath(), "/")
	if u.RawQuery != "" {
		canonical += "?" + u.RawQuery
	}
	if u.Fragment != "" {
		canonical += "#" + u.Fragment
	}
	return canonical
}
