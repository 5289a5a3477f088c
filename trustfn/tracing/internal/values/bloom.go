package values

import (
	"encoding/binary"
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"
)

// BloomFilter holds hashes of a text's words, addresses, numbers and dates. It can
// only rule a value out. Each way in which Mentions finds a value must have its line in MayMention.
type BloomFilter struct {
	// cells has a length that is a power of two. A hash sets a few bits of one cell.
	cells []uint64
}

// maxFill is the share of set bits at which about one absent hash in fifty passes.
const maxFill = 0.4

// maxHashes bounds the hashes that are asked for each form of a value. Fewer only rule out less.
const maxHashes = 64

// seed differs by process, so that nobody can write a text that passes for every value.
var (
	seed          = maphash.MakeSeed()
	minimizerSalt = maphash.String(seed, "")
)

// hashes are what a text must have, to hold each form of a value.
type hashes struct {
	exact, loose, squeezed []uint64
	aliases                [][]uint64
}

func hashesOf(v Value) hashes {
	h := hashes{exact: firstHashes(wordHashes(v.exact)), loose: firstHashes(wordHashes(v.loose)), squeezed: firstHashes(minimizers(v.squeezed))}
	for _, alias := range v.aliases {
		h.aliases = append(h.aliases, firstHashes(wordHashes(alias)))
	}
	return h
}

func firstHashes(all iter.Seq[uint64]) (first []uint64) {
	for hash := range all {
		if first = append(first, hash); len(first) == maxHashes {
			break
		}
	}
	return first
}

// MayMention is false only if the text does not mention the value.
func (s *BloomFilter) MayMention(v Value) bool {
	return s.hasAll(v.hashes.loose) || s.hasAll(v.hashes.exact) || slices.ContainsFunc(v.hashes.aliases, s.hasAll) ||
		(len(v.squeezed) >= minSqueezed && s.hasAll(v.hashes.squeezed)) ||
		s.hasWhole(v.address) || s.hasWhole(v.number) || s.hasWhole(v.amount) ||
		(v.day != day{} && s.has(dayHash(v.day))) ||
		slices.ContainsFunc(v.spellings, s.MayMention)
}

// Bytes is the heap that the filter takes.
func (s *BloomFilter) Bytes() int { return 8 * len(s.cells) }

// filterOf returns one filter for some texts, which passes what any of them mentions.
func filterOf(texts ...*Text) *BloomFilter {
	size := 0
	for _, t := range texts {
		size += max(len(t.loose.text), len(t.prose.text))
	}
	// This is room for a hash at every other byte. What stays empty is folded away.
	s := &BloomFilter{make([]uint64, 1<<bits.Len(uint(size/8)))}
	for _, t := range texts {
		s.addText(t)
	}
	for s.fold() {
	}
	return s
}

func (s *BloomFilter) addText(t *Text) {
	s.addAll(wordHashes(t.loose.text))
	if t.prose.text != t.loose.text {
		s.addAll(wordHashes(t.prose.text))
	}
	for field := range t.fields {
		s.addAll(wordHashes(field))
	}
	for alias := range t.aliases {
		s.addAll(wordHashes(alias))
	}
	s.addAll(minimizers(t.squeezed.text))
	for _, wholes := range []map[string]bool{t.addresses, t.numbers(), t.readings()} {
		for whole := range wholes {
			s.add(maphash.String(seed, whole))
		}
	}
	for d := range t.days() {
		s.add(dayHash(d))
	}
}

// fold halves the filter, unless that would make it too full.
func (s *BloomFilter) fold() bool {
	half, set := make([]uint64, len(s.cells)/2), 0
	for i := range half {
		half[i] = s.cells[i] | s.cells[len(half)+i]
		set += bits.OnesCount64(half[i])
	}
	if len(half) == 0 || float64(set) > maxFill*64*float64(len(half)) {
		return false
	}
	s.cells = half
	return true
}

func (s *BloomFilter) place(hash uint64) (cell *uint64, mask uint64) {
	mask = 1<<(hash>>58) | 1<<(hash>>52&63) | 1<<(hash>>46&63) | 1<<(hash>>40&63) | 1<<(hash>>34&63)
	return &s.cells[hash&uint64(len(s.cells)-1)], mask
}

func (s *BloomFilter) add(hash uint64) {
	cell, mask := s.place(hash)
	*cell |= mask
}

func (s *BloomFilter) addAll(hashes iter.Seq[uint64]) {
	for hash := range hashes {
		s.add(hash)
	}
}

func (s *BloomFilter) has(hash uint64) bool {
	cell, mask := s.place(hash)
	return *cell&mask == mask
}

func (s *BloomFilter) hasAll(hashes []uint64) bool {
	return !slices.ContainsFunc(hashes, func(hash uint64) bool { return !s.has(hash) })
}

func (s *BloomFilter) hasWhole(whole string) bool {
	return whole != "" && s.has(maphash.String(seed, whole))
}

// dayHash leaves out the year, as a text may.
func dayHash(d day) uint64 { return maphash.Comparable(seed, day{0, d.day, d.month}) }

// wordHashes yields each run of ASCII letters and digits, and each two in a row. A value that stands as a whole
// word has the same runs in the text as alone. Other scripts may have no spaces, so they go by a few bytes from each character.
func wordHashes(text string) iter.Seq[uint64] {
	const firstLeadByte, scriptBytes = 0xc0, 6
	inRun := func(at int) bool { return at < len(text) && (isDigit(text[at]) || isASCIILetter(rune(text[at]))) }
	return func(yield func(uint64) bool) {
		hash := func(start, end int) bool { return yield(maphash.String(seed, text[start:end])) }
		for at, previous := 0, -1; at < len(text); at++ {
			if text[at] >= firstLeadByte && at+scriptBytes <= len(text) && !hash(at, at+scriptBytes) {
				return
			}
			if !inRun(at) {
				continue
			}
			start := at
			for inRun(at + 1) {
				at++
			}
			if !hash(start, at+1) || (previous >= 0 && !hash(previous, at+1)) {
				return
			}
			previous = start
		}
	}
}

// minimizers yields, for every minSqueezed bytes in a row, the least hash of the three stretches of 8 bytes
// in them. That depends on those bytes alone, so a part of a text has only hashes that the text has.
func minimizers(text string) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		var stretches [minSqueezed - 8 + 1]uint64
		var last uint64
		for at := 0; at+8 <= len(text); at++ {
			stretches[at%len(stretches)] = mix(binary.LittleEndian.Uint64([]byte(text[at:at+8])) ^ minimizerSalt)
			if at < len(stretches)-1 {
				continue
			}
			// The least of several is small, so it is mixed again.
			if hash := mix(slices.Min(stretches[:])); hash != last {
				if last = hash; !yield(hash) {
					return
				}
			}
		}
	}
}

func mix(x uint64) uint64 {
	const goldenRatio = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(x, goldenRatio)
	return high ^ low
}
