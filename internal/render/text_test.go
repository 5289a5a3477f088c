package render

import "testing"

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		"café 記憶 a\u200db":   "café 記憶 a\u200db",
		"a\r\nb\x1b[2J":      `a\r\nb\x1b[2J`,
		"\u202e\u2028\u009b": `\u202e\u2028\u009b`,
		"\xff":               `\xff`,
	} {
		if got := Text(text); got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
	}
}
