package memory

import (
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/apierror"
	"github.com/mapgraph-opa/mapgraph-opa/memory/internal/validate"
)

// Error has a code, and a message that is safe to show to the caller. Any other error from the engine
// is a fault in the store or the policy, and its text is for the operator alone.
type Error = apierror.Error

// Code is the machine-readable reason of an [Error].
type Code = apierror.Code

// The codes. Where OPA has a code of the same meaning, it is that one.
const (
	CodeInvalid      = apierror.CodeInvalid
	CodeUnauthorized = apierror.CodeUnauthorized
	CodeForbidden    = apierror.CodeForbidden
	CodeNotFound     = apierror.CodeNotFound
	CodeConflict     = apierror.CodeConflict
	CodeLimit        = apierror.CodeLimit
	CodeRateLimit    = apierror.CodeRateLimit
	CodeUnavailable  = apierror.CodeUnavailable
	CodeInternal     = apierror.CodeInternal
)

// CodeOf returns the code of err, which is CodeInternal unless it is an [Error].
func CodeOf(err error) Code { return apierror.CodeOf(err) }

// Limits on a request. Each is set well above real use.
const (
	MaxTextBytes  = validate.MaxTextBytes
	MaxQueryBytes = validate.MaxQueryBytes
	MaxNameBytes  = validate.MaxNameBytes
	MaxListed     = validate.MaxListed
	MaxK          = validate.MaxK
)
