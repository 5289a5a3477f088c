package hub

import (
	"fmt"
	"io"
	"strings"
)

const (
	barCells = 30
	megabyte = 1_000_000
)

// progressBar only ever appends to its line, so it reads as well in a log as on
// a terminal. A failure to draw it must not fail the download.
type progressBar struct {
	out         io.Writer
	done, total int64
	drawn       int
}

// newProgressBar starts a bar, which stays silent for a small file.
func newProgressBar(out io.Writer, name string, total int64) *progressBar {
	if out == nil || total < megabyte {
		out = io.Discard
	}
	_, _ = fmt.Fprintf(out, "Downloading %s (%d MB) [", name, (total+megabyte/2)/megabyte)
	return &progressBar{out: out, total: max(total, 1)}
}

func (b *progressBar) advance(bytes int) {
	b.done = min(b.done+int64(bytes), b.total)
	if cells := int(b.done * barCells / b.total); cells > b.drawn {
		_, _ = io.WriteString(b.out, strings.Repeat("=", cells-b.drawn))
		b.drawn = cells
	}
}

func (b *progressBar) finish() {
	_, _ = fmt.Fprintf(b.out, "%*s] %d%%\n", barCells-b.drawn, "", b.done*100/b.total)
}
