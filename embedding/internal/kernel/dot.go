// Package kernel holds the arithmetic that embedding and search spend their
// time in, each routine in assembly and in portable Go. The exported functions
// check the bounds that the assembly relies on.
package kernel

// Lanes is the number of values that the assembly takes in one step.
const Lanes = 32

// RoundUp returns the least multiple of step that is at least n.
func RoundUp(n, step int) int { return (n + step - 1) / step * step }

// DotSplit returns the dot product of a with the vector whose values are 256 × coarse + fine.
func DotSplit(a []float32, coarse, fine []int8) float32 {
	coarse, fine = coarse[:len(a)], fine[:len(a)]
	whole := len(a) / Lanes * Lanes
	sum := dotSplitPortable(a[whole:], coarse[whole:], fine[whole:])
	if whole > 0 {
		sum += dotSplit(a[:whole], coarse, fine)
	}
	return sum
}

// DotCodes sets out[i] to the dot product of query with the vector numbered
// ids[i] in codes. Every vector has len(query) values, a multiple of Lanes.
func DotCodes(out []int32, query []int16, codes []int8, ids []int32) {
	if len(query) == 0 || len(query)%Lanes != 0 {
		panic("kernel: the query's length is not a multiple of Lanes")
	}
	vectors := uint(len(codes) / len(query))
	for _, id := range ids {
		if uint(id) >= vectors {
			panic("kernel: an id lies outside the codes")
		}
	}
	if len(ids) > 0 {
		dotCodes(out[:len(ids)], query, codes, ids)
	}
}

func dotSplitPortable(a []float32, coarse, fine []int8) float32 {
	joined := func(i int) float32 { return float32(int32(coarse[i])<<8 + int32(fine[i])) }
	var s0, s1, s2, s3 float32
	i := 0
	for ; i+4 <= len(a); i += 4 {
		s0 += a[i] * joined(i)
		s1 += a[i+1] * joined(i+1)
		s2 += a[i+2] * joined(i+2)
		s3 += a[i+3] * joined(i+3)
	}
	for ; i < len(a); i++ {
		s0 += a[i] * joined(i)
	}
	return s0 + s1 + s2 + s3
}

func dotCodesPortable(out []int32, query []int16, codes []int8, ids []int32) {
	for i, id := range ids {
		var sum int32
		q, v := query, codes[int(id)*len(query):]
		for ; len(q) >= 4 && len(v) >= 4; q, v = q[4:], v[4:] {
			sum += int32(q[0])*int32(v[0]) + int32(q[1])*int32(v[1]) + int32(q[2])*int32(v[2]) + int32(q[3])*int32(v[3])
		}
		out[i] = sum
	}
}
