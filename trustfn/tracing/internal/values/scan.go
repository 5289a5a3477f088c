package values

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type addressKind int

const (
	noAddress addressKind = iota
	// linkAddress starts with a scheme, or with "www.".
	linkAddress
	mailAddress
	accountAddress
	// bareAddress is a dotted name, perhaps with a port and a path. It may be a file's name.
	bareAddress
)

var accountPattern = regexp.MustCompile(`^[A-Z]{2}\d{2}(?:[A-Z0-9]{11,30}|(?: [A-Z0-9]{4}){3,7}(?: \d{1,3})?)\b`)

// scanner finds addresses from left to right. A regular expression would start afresh after each
// find, which is quadratic on text such as "a.a+a.a+…". scan_test.go holds that expression, as the
// statement of what is found.
type scanner struct {
	text string
	// No address of the kind starts before these positions, so no run of text is read twice.
	noSchemeBefore, noMailBefore, noHostBefore int
}

// next returns the first address that starts at or after a position.
func (s *scanner) next(from int) (kind addressKind, start, end int) {
	for start = from; start < len(s.text); {
		if end := s.plainWordEnd(start); end > 0 {
			start = end
			continue
		}
		if end := s.linkEnd(start); end > 0 {
			return linkAddress, start, end
		}
		if end := s.mailEnd(start); end > 0 {
			return mailAddress, start, end
		}
		if end := s.accountEnd(start); end > 0 {
			return accountAddress, start, end
		}
		if end := s.bareEnd(start); end > 0 {
			return bareAddress, start, end
		}
		_, size := utf8.DecodeRuneInString(s.text[start:])
		start += size
	}
	return noAddress, 0, 0
}

// plainWordEnd passes a space and the letters up to the next one. Most of a text is such words, and no address starts in them.
func (s *scanner) plainWordEnd(start int) int {
	if !s.has(start, ' ') {
		return 0
	}
	if end := s.skip(start+1, isASCIILetter); s.has(end, ' ') {
		return end
	}
	return 0
}

func (s *scanner) linkEnd(start int) int {
	if !isASCIILetter(rune(s.text[start])) {
		return 0
	}
	if start >= s.noSchemeBefore {
		schemeEnd := s.skip(start, inScheme)
		if end := s.tailAfter(schemeEnd, "://"); end > 0 {
			return end
		}
		s.noSchemeBefore = schemeEnd
	}
	if first := s.text[start] | 0x20; first != 'h' && first != 'w' {
		return 0
	}
	return max(s.tailAfter(start, "http:"), s.tailAfter(start, "https:"), s.tailAfter(start, "www."))
}

// tailAfter returns the end of the link that follows a prefix at a position, or 0.
func (s *scanner) tailAfter(at int, prefix string) int {
	tail := at + len(prefix)
	if tail > len(s.text) || !strings.EqualFold(s.text[at:tail], prefix) {
		return 0
	}
	if end := s.skip(tail, inLink); end > tail {
		return end
	}
	return 0
}

func (s *scanner) mailEnd(start int) int {
	if start < s.noMailBefore {
		return 0
	}
	at := s.skip(start, inMailbox)
	if at == start {
		return 0
	}
	s.noMailBefore = at
	if s.has(at, '\'') {
		if second := s.skip(at+1, inMailbox); second > at+1 {
			at = second
		}
	}
	if !s.has(at, '@') {
		return 0
	}
	return s.hostEnd(at + 1)
}

func (s *scanner) accountEnd(start int) int {
	const shortest, longest = 15, 48
	rest := s.text[start:]
	if len(rest) < shortest || rest[0] < 'A' || rest[0] > 'Z' || !isDigit(rest[2]) {
		return 0
	}
	if start > 0 {
		if before := s.text[start-1]; isASCIILetter(rune(before)) || isDigit(before) || before == '_' {
			return 0
		}
	}
	if account := accountPattern.FindString(rest[:min(len(rest), longest)]); account != "" {
		return start + len(account)
	}
	return 0
}

func (s *scanner) bareEnd(start int) int {
	if start < s.noHostBefore {
		return 0
	}
	end := s.hostEnd(start)
	if end == 0 {
		s.noHostBefore = s.skip(start, inLabel)
		return 0
	}
	if s.has(end, ':') && end+1 < len(s.text) && isDigit(s.text[end+1]) {
		end = s.skip(end+1, func(r rune) bool { return r >= '0' && r <= '9' })
	}
	if s.has(end, '/') || s.has(end, '?') {
		end = s.skip(end, inLink)
	}
	return end
}

// hostEnd returns the end of two or more labels with dots between them, or 0.
func (s *scanner) hostEnd(start int) int {
	firstEnd := s.skip(start, inLabel)
	end := firstEnd
	for end > start && s.has(end, '.') {
		next := s.skip(end+1, inLabel)
		if next == end+1 {
			break
		}
		end = next
	}
	if end == firstEnd {
		return 0
	}
	return end
}

func (s *scanner) has(at int, b byte) bool { return at < len(s.text) && s.text[at] == b }

func (s *scanner) skip(from int, in func(rune) bool) int {
	for offset, r := range s.text[from:] {
		if !in(r) {
			return from + offset
		}
	}
	return len(s.text)
}

func isASCIILetter(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }

// isSpaced leaves out the scripts without spaces, in which an address runs straight on from the sentence.
func isSpaced(r rune) bool {
	if r < utf8.RuneSelf {
		return isASCIILetter(r) || isDigit(byte(r))
	}
	return unicode.IsNumber(r) || (unicode.IsLetter(r) && !unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai))
}

func inScheme(r rune) bool {
	return r < utf8.RuneSelf && (isSpaced(r) || r == '+' || r == '.' || r == '-')
}

func inLabel(r rune) bool {
	return isSpaced(r) || r == '_' || r == '-' || (r >= utf8.RuneSelf && unicode.IsMark(r))
}

func inMailbox(r rune) bool {
	return isSpaced(r) || r == '.' || r == '_' || r == '%' || r == '+' || r == '-'
}

func inLink(r rune) bool { return !strings.ContainsRune(" \t\n\f\r<>\"'`，。、「」（）", r) }
