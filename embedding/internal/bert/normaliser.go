package bert

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// normaliser holds the settings of a BertNormalizer.
type normaliser struct {
	Type         string `json:"type"`
	Clean        bool   `json:"clean_text"`
	SplitChinese bool   `json:"handle_chinese_chars"`
	StripAccents *bool  `json:"strip_accents"` // null follows LowerCase
	LowerCase    bool   `json:"lowercase"`
}

// chinese is the set that the models' tokeniser splits, not all of Han.
var chinese = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 0x3400, Hi: 0x4dbf, Stride: 1},
		{Lo: 0x4e00, Hi: 0x9fff, Stride: 1},
		{Lo: 0xf900, Hi: 0xfaff, Stride: 1},
	},
	R32: []unicode.Range32{
		{Lo: 0x20000, Hi: 0x2a6df, Stride: 1},
		{Lo: 0x2a700, Hi: 0x2b81f, Stride: 1},
		{Lo: 0x2b920, Hi: 0x2ceaf, Stride: 1},
		{Lo: 0x2f800, Hi: 0x2fa1f, Stride: 1},
	},
}

// separateWords normalises a text, and leaves white space between its words.
// Each punctuation mark and Chinese character is a word.
func (n normaliser) separateWords(text string) string {
	stripAccents := n.LowerCase
	if n.StripAccents != nil {
		stripAccents = *n.StripAccents
	}
	if stripAccents {
		text = norm.NFD.String(strings.ToValidUTF8(text, string(utf8.RuneError)))
	}
	var out strings.Builder
	for _, r := range text {
		switch {
		case n.Clean && isInvisible(r), stripAccents && unicode.Is(unicode.Mn, r):
		case isPunctuation(r), n.SplitChinese && unicode.Is(chinese, r):
			out.WriteByte(' ')
			out.WriteRune(r)
			out.WriteByte(' ')
		case n.LowerCase:
			out.WriteRune(unicode.ToLower(r))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

func isInvisible(r rune) bool {
	if r < utf8.RuneSelf {
		return unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r'
	}
	return r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Cf, unicode.Co)
}

// isPunctuation counts ASCII's symbols, such as $ and +, as BERT does.
func isPunctuation(r rune) bool {
	return unicode.IsPunct(r) || r < utf8.RuneSelf && unicode.IsSymbol(r)
}
