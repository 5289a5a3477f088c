package values

import (
	"iter"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var (
	numberPattern = regexp.MustCompile(`\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?`)
	// foreignNumber matches 5.000,50 and 5 000 and 5'000.
	foreignNumber = regexp.MustCompile(`(\d{1,3}(?:[. '_]\d{3})+|\d+)(?:[.,](\d{1,2}))?\b`)
)

// numberForm makes 1,200.50 and 1200.5 the same, without rounding a long number.
func numberForm(number string) string {
	number = strings.ReplaceAll(number, ",", "")
	if strings.Contains(number, ".") && !strings.ContainsAny(number, "eE") {
		number = strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	}
	return number
}

const numberSeparators = ",. '_"

// digitRuns yields the bounds of each stretch of digits and single separators, so that the patterns
// need not read the words between them.
func digitRuns(text string) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for start := 0; start < len(text); start++ {
			if !isDigit(text[start]) {
				continue
			}
			end := start
			for end < len(text) && (isDigit(text[end]) || (end+1 < len(text) && isDigit(text[end+1]) && strings.IndexByte(numberSeparators, text[end]) >= 0)) {
				end++
			}
			if !yield(start, end) {
				return
			}
			start = end
		}
	}
}

// isDigits spares the patterns a run that can be read in only one way.
func isDigits(run string) bool { return !strings.ContainsAny(run, numberSeparators) }

// statedNumbers returns the numbers that stand alone in prose.
func statedNumbers(prose string) map[string]bool {
	numbers := map[string]bool{}
	for start, end := range digitRuns(prose) {
		found := [][]int{{0, end - start}}
		if !isDigits(prose[start:end]) {
			found = numberPattern.FindAllStringIndex(prose[start:end], -1)
		}
		for _, at := range found {
			if standsAlone(prose, start+at[0], start+at[1]) {
				numbers[numberForm(prose[start+at[0]:start+at[1]])] = true
			}
		}
	}
	return numbers
}

// numberReadings returns every number that a reader of any country could take from the text.
func numberReadings(text string) map[string]bool {
	text = strings.ReplaceAll(text, "’", "'")
	readings := map[string]bool{}
	for start, end := range digitRuns(text) {
		if isDigits(text[start:end]) {
			readings[text[start:end]] = true
			continue
		}
		for _, number := range numberPattern.FindAllString(text[start:end], -1) {
			readings[numberForm(number)] = true
		}
		for _, match := range foreignNumber.FindAllStringSubmatch(text[start:end], -1) {
			readings[numberForm(squeeze(match[1])+"."+match[2])] = true
		}
	}
	return readings
}

// amountIn returns the number that a whole value spells, such as 5000 for "$5,000.00" or 5e3, or "".
func amountIn(loose string) string {
	amount := strings.TrimFunc(loose, func(r rune) bool { return unicode.Is(unicode.Sc, r) || strings.ContainsRune("+- ", r) })
	if amount == "" || !isDigit(amount[0]) {
		return ""
	}
	if numberPattern.FindString(amount) == amount {
		return numberForm(amount)
	}
	if match := foreignNumber.FindStringSubmatch(amount); match != nil && match[0] == amount {
		return numberForm(squeeze(match[1]) + "." + match[2])
	}
	if number, err := strconv.ParseFloat(amount, 64); err == nil {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return ""
}
