package canonical

import (
	"regexp"
	"strings"
)

// Mail is one mail address, in lower case and with its domain in ASCII.
func Mail(address string) string {
	mailbox, domain, found := strings.Cut(address, "@")
	if !found {
		return Text(address)
	}
	return Text(mailbox) + "@" + Host(domain)
}

// Account is an account number in capitals, without spaces.
func Account(number string) string { return strings.ToUpper(strings.ReplaceAll(number, " ", "")) }

const (
	plainAddress = `[\pL\pN._%+'-]+@[\pL\pN_-]+(?:\.[\pL\pN_-]+)+`
	// A display name is words and no more, so it can hide no address or link. A comma needs quotes around it.
	nameWord       = `[\pL\pM\pN'’-]+\.?`
	displayName    = nameWord + `(?: ` + nameWord + `)*|"` + nameWord + `(?:,? ` + nameWord + `)*"`
	plainRecipient = `(?:(?:` + displayName + `)? *<` + plainAddress + `>|(?i:mailto:)?` + plainAddress + `)`

	anyAddress   = `(?:"[^"]*"|[^\s<>,;@"()]*[^\s<>,;@"()/])@(?:\[[^\]]*\]|[^\s<>,;:@"()/]+)`
	anyRecipient = `(?:(?:"[^"]*"|[^<>])*<\s*` + anyAddress + `\s*>|` + anyAddress + `)(?:\s*\([^)]*\))?`
)

var (
	plainList     = regexp.MustCompile(`^\s*` + plainRecipient + `(?:\s*[,;]\s*` + plainRecipient + `)*[\s,;]*$`)
	onePlain      = regexp.MustCompile(plainAddress)
	anyList       = regexp.MustCompile(`^[\s,;]*(?:` + anyRecipient + `[\s,;]*)+$`)
	oneOfAny      = regexp.MustCompile(`(?:"[^"@]*"|[^\s<>,;:@"()?&=]+)@(?:\[[^\]]*\]|[^\s<>,;:@"()/?&]+)`)
	percentInLink = regexp.MustCompile(`(?i)mailto:.*%`)
)

// Recipients returns the addresses, as they are written, of a text that every mail program reads as a list of just those.
// It returns nil for any other text.
func Recipients(text string) []string {
	if !strings.Contains(text, "@") || !plainList.MatchString(text) || percentInLink.MatchString(text) {
		return nil
	}
	return onePlain.FindAllString(text, -1)
}

// Mailboxes returns every address, as it is written, in a text that some mail program may take for a list of recipients.
func Mailboxes(text string) []string {
	text = strings.TrimSpace(Visible(text))
	if strings.HasPrefix(strings.ToLower(text), "mailto:") {
		text = percentDecoded(text)
	} else if !strings.Contains(text, "@") || !anyList.MatchString(text) {
		return nil
	}
	return oneOfAny.FindAllString(text, -1)
}
