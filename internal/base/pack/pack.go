// Package pack turns values into compact bytes and back. One function describes a type for both
// directions, so that they cannot drift apart. The bytes are for one build to read, and are no stored format.
package pack

import (
	"encoding/binary"
	"errors"
	"math"
	"time"
)

// Codec either writes the values that it is shown, or fills them.
type Codec struct {
	reading bool
	bytes   []byte
	err     error
	// Each distinct Name is written once.
	numbers map[string]int
	names   []string
}

var errMalformed = errors.New("the packed bytes are malformed")

// Encode returns the bytes of the values that serialise passes to the codec. It changes none of them.
func Encode(serialise func(*Codec)) []byte {
	c := &Codec{}
	serialise(c)
	return c.bytes
}

// Decode fills the values that serialise passes to the codec. After an error those values are of no use.
func Decode(encoded []byte, serialise func(*Codec)) error {
	c := &Codec{reading: true, bytes: encoded}
	serialise(c)
	if len(c.bytes) > 0 {
		c.Fail()
	}
	return c.err
}

// Reading reports whether values are being filled.
func (c *Codec) Reading() bool { return c.reading }

// Fail marks the bytes as malformed. All that is read afterwards is zero.
func (c *Codec) Fail() { c.err, c.bytes = errMalformed, nil }

// Uint is for a number that is never negative.
func (c *Codec) Uint(x *uint64) {
	if !c.reading {
		c.bytes = binary.AppendUvarint(c.bytes, *x)
		return
	}
	var size int
	if *x, size = binary.Uvarint(c.bytes); size <= 0 {
		c.Fail()
		return
	}
	c.bytes = c.bytes[size:]
}

// Int is for any whole number.
func Int[T ~int | ~int32 | ~int64](c *Codec, x *T) {
	zigzag := uint64(int64(*x)<<1 ^ int64(*x)>>63)
	if c.Uint(&zigzag); c.reading {
		*x = T(int64(zigzag>>1) ^ -int64(zigzag&1))
	}
}

// Bools packs up to 64 together.
func (c *Codec) Bools(flags ...*bool) {
	var bits uint64
	for i, flag := range flags {
		if *flag {
			bits |= 1 << i
		}
	}
	if c.Uint(&bits); c.reading {
		for i, flag := range flags {
			*flag = bits&(1<<i) != 0
		}
	}
}

// Float keeps every bit.
func Float[T float32 | float64](c *Codec, x *T) {
	// With the bytes reversed, round numbers are short.
	var raw [8]byte
	binary.BigEndian.PutUint64(raw[:], math.Float64bits(float64(*x)))
	reversed := binary.LittleEndian.Uint64(raw[:])
	if c.Uint(&reversed); c.reading {
		binary.LittleEndian.PutUint64(raw[:], reversed)
		*x = T(math.Float64frombits(binary.BigEndian.Uint64(raw[:])))
	}
}

// Time keeps the instant and the zone's offset.
func (c *Codec) Time(t *time.Time) {
	stated := !t.IsZero()
	if c.Bools(&stated); !stated {
		return
	}
	seconds, nanoseconds := t.Unix(), t.Nanosecond()
	_, offset := t.Zone()
	Int(c, &seconds)
	Int(c, &nanoseconds)
	Int(c, &offset)
	if c.reading {
		if *t = time.Unix(seconds, int64(nanoseconds)).UTC(); offset != 0 {
			*t = t.In(time.FixedZone("", offset))
		}
	}
}

// Count is for the number of items that follow, each of a byte or more.
func (c *Codec) Count(n int) int {
	count := uint64(n)
	if c.Uint(&count); c.reading && count > uint64(len(c.bytes))+1 {
		c.Fail()
		return 0
	}
	return int(count)
}

// String is for a text that is seldom repeated.
func String[T ~string](c *Codec, s *T) {
	length := c.Count(len(*s))
	switch {
	case !c.reading:
		c.bytes = append(c.bytes, *s...)
	case length > len(c.bytes):
		c.Fail()
	default:
		*s, c.bytes = T(c.bytes[:length]), c.bytes[length:]
	}
}

// Name is for a text that is often repeated. Equal ones share their memory once they are read.
func Name[T ~string](c *Codec, s *T) {
	// A number past those that are known announces a new name.
	number, known := c.numbers[string(*s)]
	if !known {
		number = len(c.names)
	}
	Int(c, &number)
	switch {
	case number < 0 || number > len(c.names):
		c.Fail()
	case number == len(c.names):
		String(c, s)
		c.names = append(c.names, string(*s))
		if !c.reading {
			if c.numbers == nil {
				c.numbers = map[string]int{}
			}
			c.numbers[string(*s)] = number
		}
	case c.reading:
		*s = T(c.names[number])
	}
}

// Bytes takes an empty slice for nil.
func Bytes[S ~[]byte](c *Codec, b *S) {
	text := string(*b)
	if String(c, &text); c.reading && text != "" {
		*b = S(text)
	}
}

// Slice tells nil from empty.
func Slice[S ~[]T, T any](c *Codec, s *S, item func(*Codec, *T)) {
	countPlusOne := 0
	if *s != nil {
		countPlusOne = len(*s) + 1
	}
	if countPlusOne = c.Count(countPlusOne); c.reading && countPlusOne > 0 {
		*s = make(S, countPlusOne-1)
	}
	for i := range *s {
		item(c, &(*s)[i])
	}
}

// Pointer is for a value that may be nil, and that nothing else points to.
func Pointer[T any](c *Codec, p **T, value func(*Codec, *T)) {
	present := *p != nil
	if c.Bools(&present); !present {
		return
	}
	if c.reading {
		*p = new(T)
	}
	value(c, *p)
}

// Map tells nil from empty.
func Map[K comparable, V any](c *Codec, m *map[K]V, entry func(*Codec, *K, *V)) {
	present := *m != nil
	if c.Bools(&present); !present {
		return
	}
	count := c.Count(len(*m))
	if !c.reading {
		for key, value := range *m {
			entry(c, &key, &value)
		}
		return
	}
	*m = make(map[K]V, count)
	for range count {
		var key K
		var value V
		entry(c, &key, &value)
		(*m)[key] = value
	}
}
