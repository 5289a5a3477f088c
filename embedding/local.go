package embedding

import (
	"context"
	"errors"
	"io"
)

func openLocal(context.Context, Config, io.Writer) (Embedder, error) {
	return nil, errors.New("the local provider is not built yet")
}

func openRemote(Config) (Embedder, error) {
	return nil, errors.New("the openai provider is not built yet")
}
