package embedded

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"strings"
)

// Packing shortens records and vectors, and unpacking gives back the very bytes that were hashed.
// Each is too short for a general compressor, and is mostly digests, base64 and the names of fields.
// A byte below the space is one of these codes, and any other stands for itself.
const (
	escapeCode    = iota // The next byte stands for itself.
	digestCode           // 32 bytes follow, for their lower-case hexadecimal.
	base64Code           // A uvarint follows, and so many bytes, for their base64.
	firstWordCode        // This and those after it stand for packedWords.
)

// packedWords is part of the stored format: add only at its end, and only in a new version.
var packedWords = [' ' - firstWordCode]string{
	`{"rev":`, `,"time":"`, `","prev":"`, `","text_digest":"`, `","agent":"`, `","run":"`, `","operator":true`,
	`,"memory":{"id":"`, `","kind":"`, `","cites":["`, `,"inherits":true`, `,"scope":["`, `,"assessed":`, `,"claims":`,
	`,"read":{"id":"`, `,"hits":[`, `{"id":"`, `","similarity":`, `,"score":`, `,"filtered":`,
}

const (
	digestDigits = 2 * sha256.Size
	// shortestBase64 keeps ordinary words from being taken for base64.
	shortestBase64 = 64
)

func appendPacked(packed []byte, value string) []byte {
	startsField := true
	for value != "" {
		var taken int
		packed, taken = appendCode(packed, value, startsField)
		startsField = value[taken-1] == ' '
		value = value[taken:]
	}
	return packed
}

// appendCode packs the start of a value, and says how many of its bytes that was.
func appendCode(packed []byte, value string, startsField bool) ([]byte, int) {
	if startsField {
		if raw, length := leadingBase64(value); length > 0 {
			return append(binary.AppendUvarint(append(packed, base64Code), uint64(len(raw))), raw...), length
		}
	}
	switch first := value[0]; {
	case first < ' ':
		return append(packed, escapeCode, first), 1
	case first == '{' || first == ',' || first == '"':
		for i, word := range &packedWords {
			if word != "" && strings.HasPrefix(value, word) {
				return append(packed, byte(firstWordCode+i)), len(word)
			}
		}
	case startsWithDigest(value):
		packed, _ = hex.AppendDecode(append(packed, digestCode), []byte(value[:digestDigits])) // The digits were checked.
		return packed, digestDigits
	}
	return append(packed, value[0]), 1
}

// leadingBase64 decodes the value up to its first space, if encoding that again would give the same.
func leadingBase64(value string) (raw []byte, length int) {
	field, _, _ := strings.Cut(value, " ")
	if len(field) < shortestBase64 {
		return nil, 0
	}
	raw, err := base64.StdEncoding.DecodeString(field)
	if err != nil || base64.StdEncoding.EncodeToString(raw) != field {
		return nil, 0
	}
	return raw, len(field)
}

func startsWithDigest(value string) bool {
	if len(value) < digestDigits {
		return false
	}
	for _, c := range []byte(value[:digestDigits]) {
		if (c < '0' || c > '9') && (c < 'a' || c > 'f') {
			return false
		}
	}
	return true
}

// unpack never fails on damaged bytes, since the record's hash will show the damage.
func unpack(packed []byte) string {
	take := func(count uint64) []byte {
		taken := packed[:min(count, uint64(len(packed)))]
		packed = packed[len(taken):]
		return taken
	}
	value := make([]byte, 0, 2*len(packed))
	for len(packed) > 0 {
		switch code := take(1)[0]; {
		case code >= ' ':
			value = append(value, code)
		case code >= firstWordCode:
			value = append(value, packedWords[code-firstWordCode]...)
		case code == digestCode:
			value = hex.AppendEncode(value, take(sha256.Size))
		case code == base64Code:
			count, length := binary.Uvarint(packed)
			take(uint64(max(length, 0)))
			value = base64.StdEncoding.AppendEncode(value, take(count))
		default:
			value = append(value, take(1)...)
		}
	}
	return string(value)
}
