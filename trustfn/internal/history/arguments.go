package history

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/mapgraph-opa/mapgraph-opa/trustfn/canonical"
)

// The bounds keep a number such as 1e999999999 from being written out.
var decimal = regexp.MustCompile(`^\d{1,40}(\.\d{1,40})?([eE][+-]?\d{1,2})?$`)

// amountOf returns a value as a number, or nil. A negative one is none, since it would make room under a limit.
func amountOf(value any) *big.Rat {
	text, _ := value.(string)
	if number, isNumber := value.(json.Number); isNumber {
		text = string(number)
	}
	text = strings.TrimSpace(text)
	if !decimal.MatchString(text) {
		return nil
	}
	amount, _ := new(big.Rat).SetString(text)
	return amount
}

// AmountIn adds up the values of an argument, under every spelling of its name. It returns nil if one is no amount, or there is none.
func AmountIn(args any, name string) *big.Rat {
	values := slices.Concat(canonical.Argument(args, name)...)
	if len(values) == 0 {
		return nil
	}
	sum := new(big.Rat)
	for _, value := range values {
		amount := amountOf(value)
		if amount == nil {
			return nil
		}
		sum.Add(sum, amount)
	}
	return sum
}

// Readings returns, in canonical form, each value that a tool may take an argument to have. There are several only
// if the call spells the name in several ways. Strictly, all of those together are the one value.
func Readings(args any, name string, strict bool) []string {
	spellings := canonical.Argument(args, name)
	if strict {
		return []string{fmt.Sprintf("%q", canonical.StrictLeaves(slices.Concat(spellings...)))}
	}
	if len(spellings) != 1 {
		spellings = append(spellings, slices.Concat(spellings...))
	}
	readings := make([]string, len(spellings))
	for i, values := range spellings {
		readings[i] = fmt.Sprintf("%q", canonical.Leaves(values, ""))
	}
	slices.Sort(readings)
	return slices.Compact(readings)
}

// maxCombinations bounds the series that one action joins, and that one query reads.
const maxCombinations = 16

// combinations returns each way to take one reading of every named argument, or nil if there are too many.
func combinations(names []string, readingsOf func(name string) []string) [][]string {
	all := [][]string{nil}
	for _, name := range names {
		readings := readingsOf(name)
		if len(all)*len(readings) > maxCombinations {
			return nil
		}
		var longer [][]string
		for _, start := range all {
			for _, reading := range readings {
				longer = append(longer, append(slices.Clip(start), reading))
			}
		}
		all = longer
	}
	return all
}

// buckets is so few that a bucket names no value, and so many that two customers seldom share one.
const buckets = 4096

// Bucket sorts a loose reading into one of a few thousand buckets, which differ by space and argument. A decision's
// record keeps it, so that once the arguments are erased, most other values can still be ruled out.
//
// Stored buckets must stay right. If the loose form of a value changes, record them under a new field.
func Bucket(space, name, reading string) int {
	digest := sha256.Sum256(fmt.Appendf(nil, "%q %q %s", space, name, reading))
	return int(binary.BigEndian.Uint16(digest[:]) % buckets)
}
