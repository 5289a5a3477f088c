// Package apierror holds the errors that a caller may be shown, each with a code.
package apierror

import (
	"errors"
	"fmt"
)

// Code is the machine-readable reason of an [Error].
type Code string

// The codes. Where OPA has a code of the same meaning, it is that one.
const (
	CodeInvalid      Code = "invalid_parameter"
	CodeUnauthorized Code = "unauthorized"
	CodeForbidden    Code = "forbidden"
	CodeNotFound     Code = "resource_not_found"
	CodeConflict     Code = "resource_conflict"
	CodeLimit        Code = "limit_exceeded"
	CodeRateLimit    Code = "rate_limited"
	CodeUnavailable  Code = "unavailable"
	CodeInternal     Code = "internal_error"
)

// Error has a code, and a message that is safe to show to the caller. Any other error from the engine
// is a fault in the store or the policy, and its text is for the operator alone.
type Error struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
}

func (e *Error) Error() string { return e.Message }

// CodeOf returns the code of err, which is CodeInternal unless it is an [Error].
func CodeOf(err error) Code {
	if coded, is := errors.AsType[*Error](err); is {
		return coded.Code
	}
	return CodeInternal
}

// Errorf returns an [Error].
func Errorf(code Code, format string, args ...any) error {
	return &Error{code, fmt.Sprintf(format, args...)}
}

// NotFound is the answer both for what does not exist and for what the caller may not read.
func NotFound(field, id string) error {
	return Errorf(CodeNotFound, "%s: %q does not exist, or may not be read", field, id)
}

// NoSpace is the answer for a space that has no records.
func NoSpace(name string) error {
	return Errorf(CodeNotFound, "space: %q does not exist; create it first, with its agents (PUT /v1/mapgraph/spaces/NAME)", name)
}
