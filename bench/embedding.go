package main

import (
	"context"
	_ "embed" // For go:embed.
	"os"
	"os/exec"

	"github.com/mapgraph-opa/mapgraph-opa/embedding"
)

//go:embed onnx_time.py
var onnxScript string

const shortQuery = "Which account does the supplier want the invoice paid to?"

func (b *bench) embedding() {
	ctx := context.Background()
	model := must(embedding.Open(ctx, embedding.DefaultConfig(), os.Stderr))
	b.report.Embedding.Ours = measure(*samples, func(int) { must(model.Embed(ctx, []string{shortQuery})) })[0]
	if *peers {
		script := exec.Command("python3", "-c", onnxScript, shortQuery)
		script.Stderr = os.Stderr
		b.report.Embedding.Onnx = decode[latency](must(script.Output()))
	}
}
