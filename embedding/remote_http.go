package embedding

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	firstBackOff = 250 * time.Millisecond
	longestWait  = time.Minute
)

// transientError is a failure that another try may not meet.
type transientError struct {
	error
	retryAfter time.Duration
}

func (r *remote) postWithRetries(ctx context.Context, body []byte, answerLimit int64) ([]byte, error) {
	backOff := firstBackOff
	for try := 1; ; try++ {
		answer, err := r.post(ctx, body, answerLimit)
		var transient transientError
		switch {
		case !errors.As(err, &transient):
			return answer, err
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case try > r.config.Retries:
			return nil, fmt.Errorf("gave up at try %d: %w", try, transient.error)
		case transient.retryAfter > longestWait:
			return nil, fmt.Errorf("asked to wait %v: %w", transient.retryAfter.Round(time.Second), transient.error)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(max(transient.retryAfter, backOff/2+rand.N(backOff/2))):
			backOff = min(2*backOff, longestWait)
		}
	}
}

func (r *remote) post(ctx context.Context, body []byte, answerLimit int64) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, r.config.Timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, r.endpoint, bytes.NewReader(body))
	if err != nil {
		return nil, r.withoutSecrets(err)
	}
	request.Header.Set("Content-Type", "application/json")
	if r.config.APIKey != "" {
		request.Header.Set("Authorization", "Bearer "+r.config.APIKey)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, transientError{error: r.withoutSecrets(err)}
	}
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(io.LimitReader(response.Body, answerLimit))
	if err != nil {
		return nil, transientError{error: r.withoutSecrets(err)}
	}
	if response.StatusCode != http.StatusOK {
		return nil, r.statusError(response, answer)
	}
	return answer, nil
}

func (r *remote) statusError(response *http.Response, answer []byte) error {
	status := response.StatusCode
	if status == http.StatusUnauthorized || status == http.StatusForbidden {
		// Such answers often quote part of the key, which redact would miss.
		return fmt.Errorf("status %d: check embedding.api_key", status)
	}
	err := fmt.Errorf("status %d: %.300q", status, r.redact(string(bytes.TrimSpace(answer))))
	if status == http.StatusTooManyRequests || status == http.StatusRequestTimeout || status >= 500 {
		return transientError{err, retryAfter(response.Header.Get("Retry-After"), time.Now())}
	}
	return err
}

// retryAfter reads the header of that name: seconds, or a date.
func retryAfter(header string, now time.Time) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(header); err == nil {
		return max(date.Sub(now), 0)
	}
	return 0
}

// withoutSecrets drops the URL, whose query can hold a key, from a client's error.
func (r *remote) withoutSecrets(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("no answer within embedding.timeout (%v)", r.config.Timeout)
	}
	if wrapper, ok := errors.AsType[*url.Error](err); ok {
		err = wrapper.Err
	}
	return errors.New(r.redact(err.Error()))
}

func (r *remote) redact(text string) string {
	if r.config.APIKey == "" {
		return text
	}
	return strings.ReplaceAll(text, r.config.APIKey, "[api_key]")
}
