package secrets

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"unicode/utf8"

	"github.com/mapgraph-opa/mapgraph-opa/graphstore/eventlog"
)

const (
	shortestSought = 8
	// longestSought bounds the work for each position of a text. A longer secret is masked where it is detected.
	longestSought = 8 << 10
	digestBytes   = 12
)

// isDistinctive reports whether a value is unlikely to stand in a text by chance, as the password "postgres" would.
func isDistinctive(value string) bool {
	return len(value) >= 2*shortestSought || (len(value) >= shortestSought && hasLetterAndDigit(value))
}

// Known is a set of secrets that can be found again in any text, though it holds none of their values.
type Known struct {
	key []byte
	// base is that of the polynomial hash, from which each place in a text gets its checksum in one step.
	base    uint64
	lengths []int
	// digests holds "" for a secret that was erased. checksums rules out most places without a look at it.
	digests   map[eventlog.SecretTrace][]string
	checksums [1 << 16 / 64]uint64
}

// NewKnown returns an empty set for a space's key.
func NewKnown(key string) *Known {
	k := &Known{key: []byte(key), digests: map[eventlog.SecretTrace][]string{}}
	// No secret is empty, so this is the digest of none.
	k.base = binary.BigEndian.Uint64(k.sum("")) | 1
	return k
}

// Add makes a secret known.
func (k *Known) Add(secret eventlog.Secret) {
	if k.Has(secret) {
		return
	}
	k.digests[secret.SecretTrace] = append(k.digests[secret.SecretTrace], secret.Digest)
	k.checksums[secret.Checksum/64] |= 1 << (secret.Checksum % 64)
	if at, present := slices.BinarySearch(k.lengths, secret.Length); !present {
		k.lengths = slices.Insert(k.lengths, at, secret.Length)
	}
}

// Has reports whether a secret was added.
func (k *Known) Has(secret eventlog.Secret) bool {
	return slices.Contains(k.digests[secret.SecretTrace], secret.Digest)
}

func (k *Known) sum(value string) []byte {
	mac := hmac.New(sha256.New, k.key)
	mac.Write([]byte(value))
	return mac.Sum(nil)
}

func (k *Known) digest(value string) string { return hex.EncodeToString(k.sum(value)[:digestBytes]) }

func (k *Known) describe(value string) eventlog.Secret {
	var hash uint64
	for i := range len(value) {
		hash = (hash + uint64(value[i])) * k.base
	}
	return eventlog.Secret{SecretTrace: eventlog.SecretTrace{Length: len(value), Checksum: uint16(hash >> 48)}, Digest: k.digest(value)}
}

// match is a known secret at text[start:end]. Without a value, it only has the trace of one that was erased.
type match struct {
	start, end int
	value      string
}

// find looks at every place in every word, so a secret is also found inside a longer one.
func (k *Known) find(text string, erasedToo bool) (found []match) {
	if len(k.lengths) == 0 {
		return nil
	}
	var hashes []uint64
	powers := k.powers()
	for start, end := range runs(text, k.lengths[0], isVisible) {
		word := text[start:end]
		hashes = append(hashes[:0], 0)
		for i := range len(word) {
			hashes = append(hashes, (hashes[i]+uint64(word[i]))*k.base)
		}
		for i, length := range k.lengths {
			for at := 0; at+length <= len(word); at++ {
				checksum := uint16((hashes[at+length] - hashes[at]*powers[i]) >> 48)
				if k.checksums[checksum/64]&(1<<(checksum%64)) == 0 {
					continue
				}
				digests, value := k.digests[eventlog.SecretTrace{Length: length, Checksum: checksum}], word[at:at+length]
				if len(digests) > 0 && slices.Contains(digests, k.digest(value)) {
					found = append(found, match{start + at, start + at + length, value})
				} else if erasedToo && slices.Contains(digests, "") && isDistinctive(value) && utf8.ValidString(value) {
					found = append(found, match{start + at, start + at + length, ""})
				}
			}
		}
	}
	return found
}

// powers returns the base to the power of each length.
func (k *Known) powers() []uint64 {
	powers := make([]uint64, len(k.lengths))
	for i, length := range k.lengths {
		powers[i] = 1
		for square := k.base; length > 0; square, length = square*square, length/2 {
			if length%2 == 1 {
				powers[i] *= square
			}
		}
	}
	return powers
}
