// Package apicall posts JSON to an OpenAI-compatible endpoint, with time-outs and retries, and keeps
// the key out of every error.
package apicall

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

// Endpoint is one URL, and how to call it.
type Endpoint struct {
	URL, APIKey string
	// Timeout is for one try.
	Timeout time.Duration
	Retries int
	// KeySetting and TimeoutSetting are what errors call the key and the time-out.
	KeySetting, TimeoutSetting string
}

// transientError is a failure that another try may not meet.
type transientError struct {
	error
	retryAfter time.Duration
}

// Post returns up to answerLimit bytes of a successful answer.
func (e Endpoint) Post(ctx context.Context, body []byte, answerLimit int64) ([]byte, error) {
	backOff := firstBackOff
	for try := 1; ; try++ {
		answer, err := e.post(ctx, body, answerLimit)
		var transient transientError
		switch {
		case !errors.As(err, &transient):
			return answer, err
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case try > e.Retries:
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

func (e Endpoint) post(ctx context.Context, body []byte, answerLimit int64) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, e.Timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.URL, bytes.NewReader(body))
	if err != nil {
		return nil, e.withoutSecrets(err)
	}
	request.Header.Set("Content-Type", "application/json")
	if e.APIKey != "" {
		request.Header.Set("Authorization", "Bearer "+e.APIKey)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, transientError{error: e.withoutSecrets(err)}
	}
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(io.LimitReader(response.Body, answerLimit))
	if err != nil {
		return nil, transientError{error: e.withoutSecrets(err)}
	}
	if response.StatusCode != http.StatusOK {
		return nil, e.statusError(response, answer)
	}
	return answer, nil
}

func (e Endpoint) statusError(response *http.Response, answer []byte) error {
	status := response.StatusCode
	if status == http.StatusUnauthorized || status == http.StatusForbidden {
		// Such answers often quote part of the key, which redact would miss.
		return fmt.Errorf("status %d: check %s", status, e.KeySetting)
	}
	err := fmt.Errorf("status %d: %.300q", status, e.redact(string(bytes.TrimSpace(answer))))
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
func (e Endpoint) withoutSecrets(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("no answer within %s (%v)", e.TimeoutSetting, e.Timeout)
	}
	if wrapper, ok := errors.AsType[*url.Error](err); ok {
		err = wrapper.Err
	}
	return errors.New(e.redact(err.Error()))
}

func (e Endpoint) redact(text string) string {
	if e.APIKey == "" {
		return text
	}
	return strings.ReplaceAll(text, e.APIKey, "[api_key]")
}
