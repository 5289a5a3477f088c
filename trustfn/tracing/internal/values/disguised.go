package values

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

const (
	bracketed = `\[[[:xdigit:]:.]+\]`
	// After two slashes a host may be in any script. Without them, a script that has no spaces ends it.
	afterSlashes = `[/\\]{2}(?:[\w.:%-]*@)?(` + bracketed + `|[\pL\pN\pM_.。%-]+)`
	onItsOwn     = `(` + bracketed + `|[\p{Latin}\p{Cyrillic}\p{Greek}\pN\pM_.。%-]+)`
)

// mayBeLink takes in the path too, so that nothing in a path is taken for a host.
var mayBeLink = regexp.MustCompile(`(?:` + afterSlashes + `|` + onItsOwn + `)((?::\d+)?(?:[/?][^\s<>"'` + "`" + `，。、「」（）]*)?)`)

// disguisedLinks returns the links that a browser follows and the scanner misses or cuts short: those whose host is
// percent-encoded, has an ideographic full stop, or is an IP address in an unusual form. They only ever hold a call.
func disguisedLinks(text string) []address {
	var found []address
	for word := range strings.FieldsSeq(text) {
		// The pattern is slow, and most words have nothing that could disguise a host.
		if strings.ContainsAny(word, `%。[/\`) || strings.Count(word, ".") >= 3 {
			found = append(found, disguisedInWord(word)...)
		}
	}
	return found
}

func disguisedInWord(text string) []address {
	var found []address
	for _, at := range mayBeLink.FindAllStringSubmatchIndex(text, -1) {
		start, end, slashes := max(at[2], at[4]), max(at[3], at[5]), at[2] >= 0
		before, host, rest := text[:at[0]], strings.TrimRight(text[start:end], ".。"), trimLink(text[at[6]:at[7]])
		if slashes && strings.HasSuffix(before, ":") && !strings.Contains(host, "。") {
			// The scanner has found all of a link with a scheme.
			continue
		}
		if host = disguisedHost(before, host, slashes); host != "" {
			if start+len(host) < end-len("。") {
				rest = ""
			}
			doubtful := !slashes && mayBeFile(before, host+rest)
			found = append(found, address{kind: KindLink, text: host + rest, canonical: canonical.Link(host + rest), doubtful: doubtful})
		}
	}
	return found
}

// disguisedHost returns as much of a name as is a disguised host, or "".
func disguisedHost(before, name string, slashes bool) string {
	const longest = 1024
	if name == "" || len(name) > longest {
		return ""
	}
	encoded := strings.ContainsAny(name, "%。") || (slashes && strings.ContainsFunc(name, isUnspaced))
	if !encoded && !isDigit(name[0]) && name[0] != '[' {
		return ""
	}
	host := canonical.BrowsersHost(name)
	_, isIP := canonical.IP(host)
	last, _ := utf8.DecodeLastRuneInString(before)
	// This tells a link from n//1000000000 and a[1::2].
	startsWord := !inWord(last) && last != ')' && last != ']'
	switch {
	case name[0] == '[':
		isIP = startsWord && host != name && (slashes || !slice.MatchString(name))
	case isIP && slashes:
		// Nothing is reached at 0.x.x.x, which //2 would be.
		isIP = startsWord && !strings.HasPrefix(host, "0.")
	case isIP:
		isIP = strings.Count(name, ".")+strings.Count(name, "。") == 3 || (encoded && strings.Count(strings.ToLower(name), "%2e") == 3)
	case encoded && strings.Contains(host, ".") && !strings.ContainsAny(host, " /:%") && isHost(host):
		return name
	case strings.Contains(name, "。"):
		// The last full stop may be the end of a sentence.
		return disguisedHost(before, name[:strings.LastIndex(name, "。")], slashes)
	}
	if isIP && host != name {
		return name
	}
	return ""
}

func isUnspaced(r rune) bool { return unicode.IsLetter(r) && !isSpaced(r) }

// slice matches Python's [::2].
var slice = regexp.MustCompile(`^\[\d{0,3}::\d*\]$`)
