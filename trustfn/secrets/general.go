package secrets

import "strings"

// These rules are for secrets that no service's format gives away, and that are known by where they stand.

var (
	privateKeyStart = lazyPattern(`-----BEGIN[ A-Z0-9]{0,40}PRIVATE KEY(?: BLOCK)?-----`)
	// A key in JSON has its line breaks escaped.
	privateKeyPart = lazyPattern(`\\+[nr]|-----END|[A-Za-z0-9+/]+=*`)
)

const (
	shortestKeyLine = 32
	// longestKeyGap leaves room for the headers of an encrypted key.
	longestKeyGap = 160
)

// privateKeys finds each line of a key apart, so that the key is known however it is wrapped, numbered or cut off.
func privateKeys(text string) (found []Finding) {
	if !strings.Contains(text, "PRIVATE KEY") {
		return nil
	}
	for _, header := range privateKeyStart().FindAllStringIndex(text, -1) {
		// The last line may be short. It is the first word after a full line that is no line number.
		var short *Finding
		for at, lastLine := header[1], header[1]; at-lastLine < longestKeyGap; {
			part := privateKeyPart().FindStringIndex(text[at:])
			if part == nil {
				break
			}
			line := Finding{"private-key", at + part[0], at + part[1]}
			at = line.End
			if value := text[line.Start:at]; value == "-----END" {
				if short != nil {
					found = append(found, *short)
				}
				break
			} else if len(value) >= shortestKeyLine && line.Start-lastLine < longestKeyGap && !readsAsWords(value) {
				found, lastLine, short = append(found, line), at, nil
			} else if short == nil && lastLine > header[1] && value[0] != '\\' && !hasOnly(value, isDigit) {
				short = &line
			}
		}
	}
	return found
}

var (
	userInURL  = lazyPattern(`^://([^\s:/@"'<>]*):([^\s/"'<>\\]+)@[\w\[]`)
	userInCurl = lazyPattern(`^curl\s(?:.|\\\n)*?(?:-u|--user)[ =]?["']?([^\s:"']+):([^\s"']+)`)
)

// longestAddress bounds the search from each "://" or "curl".
const longestAddress = 1 << 10

func passwordsInAddresses(text string) (found []Finding) {
	for _, rule := range []struct {
		id, start, needs string
		pattern          pattern
	}{{"url-password", "://", "@", userInURL}, {"curl-password", "curl ", "-u", userInCurl}} {
		for at := 0; strings.Contains(text[at:], rule.start); at += len(rule.start) {
			at += strings.Index(text[at:], rule.start)
			ahead := text[at:min(len(text), at+longestAddress)]
			if !strings.Contains(ahead, rule.needs) {
				continue
			}
			if m := rule.pattern().FindStringSubmatchIndex(ahead); m != nil {
				if user, password := ahead[m[2]:m[3]], ahead[m[4]:m[5]]; password != user && !isPlaceholder(password) {
					found = append(found, Finding{rule.id, at + m[4], at + m[5]})
				}
			}
		}
	}
	return found
}

var (
	secretName = lazyPattern(`(?i)(?:(?:api|access|secret|private|auth|signing|encryption|master|license)[_-]?key|` +
		`secret|token|passw(?:or)?d|passphrase|credentials?|authorization|_auth|_pass|_pwd)$|(?-i:^[A-Z0-9_]+_KEY$|(?:SECRET|TOKEN|PASSWORD|API_KEY)_)`)
	// These are handed to anyone, only say where a list goes on, or name a secret that lies elsewhere.
	publicName = lazyPattern(`(?i)pub(?:lic|lishable)?_?key|public_|(?:page|next|continuation|sync|cache|idempotency)[_-]?(?:token|key)|_(?:id|name|ur[il]|file|path|arn|hash)$`)
	// The value follows its name's closing quote, a sign, an opening quote, and perhaps an HTTP scheme.
	assignment = lazyPattern(`^(?:\\?["'])?(?:[ \t]*(?::=|=>|=|:)[ \t]*|[ \t])(\\?["'])?(?:(?:Bearer|Basic|[Tt]oken) )?`)
	// A UUID, a path or an address names a secret, and is none.
	locator   = lazyPattern(`^(?i)[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$|^[~.]+/|^/[a-z]+/|://`)
	reference = lazyPattern(`^[A-Za-z_]\w*(?:(?:\.|::|->)[A-Za-z_]\w*)+$`)
)

// assignedValues finds a value that is given to a name such as API_KEY or password, or to an option such as --token.
func assignedValues(text string) (found []Finding) {
	for start, end := range runs(text, len("token"), isNameByte) {
		name := text[start:end]
		if !mayNameSecret(name) || !secretName().MatchString(name) || publicName().MatchString(name) {
			continue
		}
		m := assignment().FindStringSubmatch(text[end:])
		if m == nil || (m[0][0] == ' ' && !strings.ContainsAny(m[0], ":=") && !strings.HasPrefix(name, "--")) {
			continue
		}
		from, quoted := end+len(m[0]), m[1] != ""
		// An environment variable has a capital name, and no space before its sign.
		inEnvironment := !hasAny(name, isLower) && m[0][0] == '='
		stops := "\"'\\,;&|<>()[]{}"
		if quoted {
			stops = "\"'\\"
		} else if inEnvironment && (start == 0 || !isVisible(text[start-1])) {
			stops = "\"'\\;|<>()"
		}
		to := runEnd(text, from, func(c byte) bool { return isVisible(c) && strings.IndexByte(stops, c) < 0 })
		if isCall := strings.HasPrefix(text[to:], "(") || strings.HasPrefix(text[to:], "["); isCall {
			continue
		}
		value := text[from:to]
		if !quoted {
			value = strings.TrimRight(value, ".,:`")
		}
		if isSecretValue(value, inEnvironment || strings.Contains(strings.ToLower(name), "pass") && (quoted || !hasOnly(value, isNameByte))) {
			found = append(found, Finding{"assigned-value", from, from + len(value)})
		}
	}
	return found
}

// mayNameSecret spares most words the pattern secretName.
func mayNameSecret(name string) bool {
	switch strings.ToLower(name[len(name)-3:]) {
	case "key", "ret", "ken", "ord", "swd", "ase", "ial", "als", "ion", "uth", "ass", "pwd":
		return true
	}
	return !hasAny(name, isLower) && containsAny(name, "SECRET_", "TOKEN_", "PASSWORD_", "KEY_")
}

// isSecretValue wants a value that looks random. Where it cannot be a name in code, one that a person chose will do.
func isSecretValue(value string, mayBeChosen bool) bool {
	if !isDistinctive(value) || isPlaceholder(value) || locator().MatchString(value) {
		return false
	}
	if !readsAsWords(value) {
		return true
	}
	return mayBeChosen && hasLetterAndDigit(value) && !reference().MatchString(value)
}

// isPlaceholder reports whether a value is a variable, or says what should stand in its place.
func isPlaceholder(value string) bool {
	if strings.ContainsAny(value[:1], "$%<{[*") && (readsAsWords(value) || !hasLetterAndDigit(value)) {
		return true
	}
	return readsAsWords(value) && containsAny(strings.ToLower(value),
		"pass", "pwd", "secret", "token", "key", "your", "test", "fake", "dummy", "sample", "placeholder", "change", "redacted")
}

// readsAsWords reports whether most of a text's letters and digits lie in words that can be spoken, as a name's do and a key's do not.
func readsAsWords(text string) bool {
	spoken, all := 0, 0
	for start, end := range runs(text, 1, isAlphanumeric) {
		all += end - start
		spoken += spokenLetters(text[start:end])
	}
	return 5*spoken >= 3*all
}

// spokenLetters counts the letters of a name that lie in words. A short name, such as "db", is one word.
func spokenLetters(name string) int {
	if len(name) <= 4 && !hasAny(name, isDigit) {
		return len(name)
	}
	spoken, pieces, numbers := 0, 0, 0
	for at := 0; at < len(name); pieces++ {
		piece := name[at:wordEnd(name, at)]
		if at += len(piece); isDigit(piece[0]) {
			numbers++
		} else if isSpoken(piece) {
			spoken += len(piece)
		}
	}
	// In a key, words come about by chance, among many numbers and scraps.
	if numbers > 2 || (pieces > 5 && 3*pieces > len(name)) {
		return 0
	}
	return spoken
}

// wordEnd cuts at a digit or a change of case, as in getHTTPServer2.
func wordEnd(text string, at int) int {
	if isDigit(text[at]) {
		return runEnd(text, at, isDigit)
	}
	end := runEnd(text, at, isUpper)
	if end-at <= 1 {
		return runEnd(text, end, isLower)
	} else if end < len(text) && isLower(text[end]) {
		return end - 1
	}
	return end
}

// isSpoken wants three letters or more, about one vowel in four, and no five consonants in a row. A run of hexadecimal letters is no word.
func isSpoken(word string) bool {
	vowels, consonantsInARow := 0, 0
	for i := range len(word) {
		if consonantsInARow++; strings.IndexByte("aeiouyAEIOUY", word[i]) >= 0 {
			vowels, consonantsInARow = vowels+1, 0
		} else if consonantsInARow == 5 {
			return false
		}
	}
	return len(word) >= 3 && 4*vowels >= len(word)-1 && !hasOnly(word, isHex)
}
