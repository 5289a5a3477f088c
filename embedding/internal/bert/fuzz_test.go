package bert

import "testing"

func FuzzATensorHasTheShapeAskedForOrIsRefused(f *testing.F) {
	f.Add(safetensors(`{"w": {"dtype": "F16", "shape": [2], "data_offsets": [0, 4]}}`, 0, 60, 0, 64))
	f.Fuzz(func(t *testing.T, file []byte) {
		tensors, err := parseTensors(file)
		if err != nil {
			return
		}
		if values, err := tensors.decode("w", []int{2}); err == nil && len(values) != 2 {
			t.Fatalf("got %d values", len(values))
		}
	})
}
