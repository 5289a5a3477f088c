package values

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// day is a date that text spells out. Its year is 0 when the text leaves that out.
type day struct {
	year, day int
	month     string
}

const (
	monthName = `(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)`
	dayNumber = `(\d{1,2})(?:st|nd|rd|th)?`
)

var spelledDay = regexp.MustCompile(`\b(?:` + monthName + `\.? (?:the )?` + dayNumber + `|` + dayNumber + ` (?:of )?` + monthName + `)\b(?:,? (\d{4})\b)?`)

// isoDay returns the zero day unless the whole text is a date such as 2031-03-09.
func isoDay(text string) day {
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return day{}
	}
	return day{date.Year(), date.Day(), strings.ToLower(date.Month().String()[:3])}
}

// spelledDays finds English dates in lower-case text. People write "9 March", and tools take 2031-03-09.
func spelledDays(text string) map[day]bool {
	days := map[day]bool{}
	for _, phrase := range datePhrases(text) {
		for _, match := range spelledDay.FindAllStringSubmatch(phrase, -1) {
			// The pattern lets only digits through, and an absent year is 0.
			number, _ := strconv.Atoi(match[2] + match[3])
			year, _ := strconv.Atoi(match[5])
			days[day{year, number, (match[1] + match[4])[:3]}] = true
		}
	}
	return days
}

// datePhrases returns the stretches of words that could all be part of a date, and that have a month
// and a number. The pattern is slow, and need not read the rest.
func datePhrases(text string) (phrases []string) {
	inWord := func(at int) bool {
		return at < len(text) && (isDigit(text[at]) || isASCIILetter(rune(text[at])) || text[at] == '_')
	}
	start, hasMonth, hasNumber := 0, false, false
	endPhrase := func(end int) {
		if hasMonth && hasNumber {
			phrases = append(phrases, text[start:end])
		}
	}
	for at := 0; at < len(text); at++ {
		from := at
		for inWord(at) {
			at++
		}
		switch word := text[from:at]; {
		case word == "" || word == "the" || word == "of":
		case isDigit(word[0]):
			hasNumber = true
		case startsAsMonth(word):
			hasMonth = true
		default:
			endPhrase(from)
			start, hasMonth, hasNumber = at, false, false
		}
	}
	endPhrase(len(text))
	return phrases
}

func startsAsMonth(word string) bool {
	switch word[:min(len(word), 3)] {
	case "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec":
		return true
	}
	return false
}

func (t *Text) spells(d day) bool {
	return d != day{} && (t.days()[d] || t.days()[day{0, d.day, d.month}])
}
