package canonical

import (
	"math/big"
	"path"
	"regexp"
	"strings"
)

// Loose returns the loose form of a value, or one for each address in a list of recipients. It goes word by word,
// so that `rm "./b.log"` is `rm b.log`. A path below the root, which may be "", is given from there.
func Loose(text, root string) []string {
	// A line of prose that ends in an address is not that address.
	if mailboxes := Mailboxes(text); mailboxes != nil && (!strings.Contains(strings.TrimSpace(text), "\n") || Recipients(text) != nil) {
		for i, address := range mailboxes {
			at := strings.LastIndexByte(address, '@')
			mailboxes[i] = strings.Trim(foldLetters(address[:at]), `"`) + "@" + looseHost(foldLetters(address[at+1:]))
		}
		return mailboxes
	}
	// A backslash is taken for a separator, and not for an escape.
	words := strings.Fields(slashed(foldLetters(Visible(percentDecoded(text)))))
	if len(words) == 0 {
		return nil
	}
	if account.MatchString(strings.Join(words, " ")) {
		return []string{strings.Join(words, "")}
	}
	root = foldLetters(root)
	for i, word := range words {
		words[i] = looseWord(word, root)
	}
	return []string{strings.Join(words, " ")}
}

var (
	// The bounds keep a number such as 1e999999999 from being written out.
	number    = regexp.MustCompile(`^[+-]?(?:\d{1,40}(?:\.\d{0,40})?|\d{1,3}(?:,\d{3}){1,12}(?:\.\d{1,40})?|\.\d{1,40})(?:e[+-]?\d{1,2})?$`)
	account   = regexp.MustCompile(`^[a-z]{2}\d{2}(?: ?[a-z0-9]){11,30}$`)
	webScheme = regexp.MustCompile(`^https?:/*`)
	fileLink  = regexp.MustCompile(`^file:(?://(?:localhost)?)?`)
	bareHost  = regexp.MustCompile(`^(?:\[[^\]/]*\]|[^/?#@.。]+[.。][^/?#@]+)(?:[:/?#]|$)`)
)

func looseWord(word, root string) string {
	if unquoted := strings.Trim(word, `"'`); unquoted != "" {
		word = unquoted
	}
	if number.MatchString(word) {
		amount, _ := new(big.Rat).SetString(strings.ReplaceAll(word, ",", ""))
		digits, _ := amount.FloatPrec()
		return amount.FloatString(digits)
	}
	if prefix := webScheme.FindString(word); prefix != "" {
		return looseLink(word[len(prefix):])
	}
	// A name such as b.log or example.com/a may be a file's or a site's, so it is evened out as both.
	place, rest := fileLink.ReplaceAllString(word, ""), ""
	if end := strings.IndexAny(place, "?#"); end >= 0 {
		place, rest = place[:end], place[end:]
	}
	if place == "" {
		return word
	}
	if place = path.Clean(Path(place, root)); root != "" {
		place, _ = Relative(place, root)
	}
	if word = place + rest; bareHost.MatchString(word) {
		return looseLink(word)
	}
	return word
}
