//go:build !purego

package kernel

import "testing"

func forEachInstructionSet(t *testing.T, test func(*testing.T)) {
	hasAVX2, hasAVX512 := useAVX2, useAVX512
	defer func() { useAVX2, useAVX512 = hasAVX2, hasAVX512 }()
	useAVX2, useAVX512 = false, false
	t.Run("portable", test)
	if useAVX2 = hasAVX2; useAVX2 {
		t.Run("AVX2", test)
	}
	if useAVX512 = hasAVX512; useAVX512 {
		t.Run("AVX-512", test)
	}
}
