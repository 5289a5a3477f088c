package secrets

import "strings"

// findEncoded finds the secrets that are written in base64, in hexadecimal or with percent signs.
func (k *Known) findEncoded(text string, erasedToo bool) (found []match) {
	if len(k.lengths) == 0 {
		return nil
	}
	for _, code := range []struct {
		member func(byte) bool
		value  func(byte) int
		// Each character holds so many bits, and a byte starts at the start of every group of characters.
		bits, group int
	}{{isBase64, base64Value, 6, 4}, {isHex, hexValue, 4, 2}} {
		for start, end := range runs(text, k.lengths[0]*8/code.bits, code.member) {
			for from := start; from < start+code.group; from++ {
				for _, m := range k.find(unpack(text[from:end], code.bits, code.value), erasedToo) {
					found = append(found, match{from + m.start*8/code.bits, from + (m.end*8+code.bits-1)/code.bits, m.value})
				}
			}
		}
	}
	for start, end := range runs(text, k.lengths[0], isVisible) {
		if word := text[start:end]; strings.Contains(word, "%") {
			decoded, offsets := unescape(word)
			for _, m := range k.find(decoded, erasedToo) {
				found = append(found, match{start + offsets[m.start], start + offsets[m.end], m.value})
			}
		}
	}
	return found
}

// unpack joins the bits of each character into bytes.
func unpack(text string, bits int, value func(byte) int) string {
	decoded := make([]byte, 0, len(text))
	pending, count := 0, 0
	for i := range len(text) {
		pending, count = (pending<<bits|value(text[i]))&0xffff, count+bits
		if count >= 8 {
			count -= 8
			decoded = append(decoded, byte(pending>>count))
		}
	}
	return string(decoded)
}

func base64Value(c byte) int {
	switch {
	case isUpper(c):
		return int(c - 'A')
	case isLower(c):
		return int(c-'a') + 26
	case isDigit(c):
		return int(c-'0') + 52
	case c == '+' || c == '-':
		return 62
	}
	return 63
}

func hexValue(c byte) int {
	if isDigit(c) {
		return int(c - '0')
	}
	return int(c|0x20-'a') + 10
}

// unescape decodes percent signs, and says where in the word each byte, and the end, came from.
func unescape(word string) (string, []int) {
	var decoded []byte
	var offsets []int
	for i := 0; i < len(word); i++ {
		offsets = append(offsets, i)
		if word[i] == '%' && i+2 < len(word) && isHex(word[i+1]) && isHex(word[i+2]) {
			decoded = append(decoded, byte(hexValue(word[i+1])<<4|hexValue(word[i+2])))
			i += 2
		} else {
			decoded = append(decoded, word[i])
		}
	}
	return string(decoded), append(offsets, len(word))
}
