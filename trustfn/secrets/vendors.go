package secrets

import (
	_ "embed"
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
)

//go:embed gitleaks/rules.json
var gitleaksRules []byte

// vendorRule is a rule of gitleaks for the keys of one service.
type vendorRule struct {
	ID, Regex   string
	SecretGroup int
	// Entropy is the bits for each byte that a secret must exceed.
	Entropy  float64
	Keywords []string

	pattern pattern
}

type keyword struct {
	word string
	rule *vendorRule
}

// keywordsByStart indexes the rules by their keywords' first two bytes. A hook is a new process for each call,
// so nothing is read before it is needed, and a pattern is compiled when its keyword is first met.
var keywordsByStart = sync.OnceValue(func() map[string][]keyword {
	var rules []*vendorRule
	if err := json.Unmarshal(gitleaksRules, &rules); err != nil {
		panic("the embedded rules for secrets cannot be read: " + err.Error())
	}
	index := map[string][]keyword{}
	for _, rule := range rules {
		rule.pattern = lazyPattern(rule.Regex)
		for _, word := range rule.Keywords {
			index[word[:2]] = append(index[word[:2]], keyword{word, rule})
		}
	}
	return index
})

// pattern is a regular expression that is compiled on first use.
type pattern func() *regexp.Regexp

func lazyPattern(expression string) pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

const (
	shortestVendorKey = 12
	// nameReach is how far before a key a rule may look for the service's name.
	nameReach = 80
)

// vendorKeys runs a rule only where its keyword stands near a word that could be a key, as patterns are slow.
func vendorKeys(text string) (found []Finding) {
	for start, end := range runs(text, shortestVendorKey, isVisible) {
		if !holdsKeyLikeRun(text[start:end]) {
			continue
		}
		from := max(0, start-nameReach)
		from += strings.LastIndexByte(text[from:start], '\n') + 1
		for _, rule := range rulesNamedIn(text[from:end]) {
			found = append(found, rule.find(text[from:end], from)...)
		}
	}
	return found
}

func holdsKeyLikeRun(word string) bool {
	for start, end := range runs(word, shortestVendorKey, isBase64) {
		if run := word[start:end]; hasAny(run, isDigit) || !readsAsWords(run) {
			return true
		}
	}
	return false
}

func rulesNamedIn(text string) (rules []*vendorRule) {
	index, lower := keywordsByStart(), strings.ToLower(text)
	for i := range len(lower) - 1 {
		for _, k := range index[lower[i:i+2]] {
			if strings.HasPrefix(lower[i:], k.word) && !slices.Contains(rules, k.rule) {
				rules = append(rules, k.rule)
			}
		}
	}
	return rules
}

func (r *vendorRule) find(text string, offset int) (found []Finding) {
	for _, match := range r.pattern().FindAllStringSubmatchIndex(text, -1) {
		start, end := r.secretIn(match)
		// One rule takes any 40 hexadecimal digits for a key, and so every commit.
		bareDigest := start == match[0] && hasOnly(text[start:end], isHex)
		if value := text[start:end]; entropy(value) > r.Entropy && !bareDigest && !isName(value) {
			found = append(found, Finding{r.ID, offset + start, offset + end})
		}
	}
	return found
}

// secretIn picks the group that the rule names, or else the first that matched, or else the whole match.
func (r *vendorRule) secretIn(match []int) (start, end int) {
	for group := max(r.SecretGroup, 1); 2*group < len(match); group++ {
		if start, end = match[2*group], match[2*group+1]; start < end {
			return start, end
		}
	}
	return match[0], match[1]
}

func isName(value string) bool { return !hasAny(value, isDigit) && readsAsWords(value) }

// entropy is Shannon's, in bits for each byte.
func entropy(text string) (bits float64) {
	var counts [256]int
	for i := range len(text) {
		counts[text[i]]++
	}
	for _, count := range counts {
		if share := float64(count) / float64(len(text)); count > 0 {
			bits -= share * math.Log2(share)
		}
	}
	return bits
}
