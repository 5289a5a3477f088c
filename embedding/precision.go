package embedding

import "math"

// largestCode is 127 × 256, so that a code splits into two int8s.
const largestCode = math.MaxInt8 << 8

// Round returns a vector's direction in 16 bits a value, which is all that an [Index] keeps. A vector made
// of these codes is indexed exactly as the original. Rounding moves a cosine by about 0.00001.
// The vector must be finite, and not all zeros.
func Round(v []float32) []int16 {
	var largest float64
	for _, x := range v {
		largest = max(largest, math.Abs(float64(x)))
	}
	scale := largestCode / largest
	codes := make([]int16, len(v))
	for i, x := range v {
		codes[i] = int16(math.RoundToEven(float64(x) * scale))
	}
	return codes
}
