// Package eventlog defines the records of a space's log, and the hash chain that joins them.
//
// It is not a stable API. The stored format is.
package eventlog

import (
	"encoding/json"
	"time"
)

// FormatVersion is the version of the stored format that this release writes.
const FormatVersion = 3

// Record is one step in a space's history. Exactly one of its event fields is set. It holds no
// user text: that lies in a [Text], which can be erased while the chain stays whole.
type Record struct {
	Rev        uint64    `json:"rev"`
	Time       time.Time `json:"time"`
	Prev       string    `json:"prev,omitempty"`
	TextDigest string    `json:"text_digest,omitempty"`

	// Agent and Run say who acted; Operator and Host, that such a credential was used.
	Agent    string `json:"agent,omitempty"`
	Run      string `json:"run,omitempty"`
	Operator bool   `json:"operator,omitempty"`
	Host     bool   `json:"host,omitempty"`
	// RetryKey is the digest of the caller's idempotency key.
	RetryKey string `json:"retry_key,omitempty"`
	// Secrets has a trace of each secret that was masked in a memory or a call.
	Secrets []SecretTrace `json:"secrets,omitempty"`

	Space    *SpaceEvent    `json:"space,omitempty"`
	Source   *SourceEvent   `json:"source,omitempty"`
	Memory   *MemoryEvent   `json:"memory,omitempty"`
	Read     *ReadEvent     `json:"read,omitempty"`
	Revoke   *RevokeEvent   `json:"revoke,omitempty"`
	Decision *DecisionEvent `json:"decision,omitempty"`
	Verify   *VerifyEvent   `json:"verify,omitempty"`
	Answer   *AnswerEvent   `json:"answer,omitempty"`
	Erase    *EraseEvent    `json:"erase,omitempty"`
	Token    *TokenEvent    `json:"token,omitempty"`
	RunFor   *RunEvent      `json:"run_for,omitempty"`
	Delete   *DeleteEvent   `json:"delete,omitempty"`
	Withdraw *WithdrawEvent `json:"withdraw,omitempty"`
}

// Authority is the kind of credential with which a record was made.
type Authority string

// The authorities.
const (
	ByAgent    Authority = "agent"
	ByHost     Authority = "host"
	ByOperator Authority = "operator"
)

// Authority returns the kind of credential that made the record.
func (r *Record) Authority() Authority {
	switch {
	case r.Operator:
		return ByOperator
	case r.Host:
		return ByHost
	}
	return ByAgent
}

// Text is the erasable part of a record.
type Text struct {
	// Salt keeps the digest in the record from confirming a guess at erased text.
	Salt          string          `json:"salt"`
	Content       string          `json:"content,omitempty"`
	PrivateValues []string        `json:"private_values,omitempty"`
	Metadata      json.RawMessage `json:"metadata,omitempty"`
	Args          json.RawMessage `json:"args,omitempty"`
	// Remarks is what the policy said of an action, which may quote its arguments.
	Remarks json.RawMessage `json:"remarks,omitempty"`
	// Flow says which files an action reads and writes.
	Flow *Flow `json:"flow,omitempty"`
	// Denials holds the message of each ReadEvent.Denied, which may quote what was denied.
	Denials []string `json:"denials,omitempty"`
	// Remembered holds the values that an answer accepts from then on.
	Remembered []ArgumentValue `json:"remembered,omitempty"`
	// Request is the digest of a request that carried an idempotency key.
	Request string `json:"request,omitempty"`
	// Secrets holds the digest for each of Record.Secrets.
	Secrets []string `json:"secrets,omitempty"`
	// SecretKey is the key of those digests. It lies with one SpaceEvent, which no erasure reaches.
	SecretKey string `json:"secret_key,omitempty"`
}

// SpaceEvent sets the agents of a space.
type SpaceEvent struct {
	Agents []string `json:"agents"`
}

// SourceEvent adds a source or relabels one.
type SourceEvent struct {
	ID      string    `json:"id"`
	Owner   string    `json:"owner,omitempty"`
	Trust   float64   `json:"trust"`
	Scope   Scope     `json:"scope,omitzero"`
	Tags    []string  `json:"tags,omitempty"`
	Expires time.Time `json:"expires,omitzero"`
	User    string    `json:"user,omitempty"`
	// Created is the date that an import stated.
	Created time.Time `json:"created,omitzero"`
}

// RunEvent says whom the record's run serves.
type RunEvent struct {
	User       string     `json:"user,omitempty"`
	Attributes Attributes `json:"attributes,omitempty"`
}

// Kind tells how a memory came to be.
type Kind string

// The kinds of memory.
const (
	KindObservation Kind = "observation" // a source, as an agent saw it
	KindToolOutput  Kind = "tool_output"
	KindMessage     Kind = "message"
	KindSummary     Kind = "summary"
	KindNote        Kind = "note"    // seeded or imported by the operator
	KindRelease     Kind = "release" // a redacted copy
	KindFile        Kind = "file"    // what a call wrote to a path
)

// Kinds lists every kind.
var Kinds = []Kind{KindObservation, KindToolOutput, KindMessage, KindSummary, KindNote, KindRelease, KindFile}

// MemoryEvent adds a memory. An observation has no text of its own: it shares its source's. A file shares its call's.
type MemoryEvent struct {
	ID    string   `json:"id"`
	Kind  Kind     `json:"kind"`
	Tool  string   `json:"tool,omitempty"`
	Cites []string `json:"cites,omitempty"`
	// Call is the decision on the call that wrote a file, or that gave a tool's output if its reporter named one.
	Call string `json:"call,omitempty"`
	// File is the PathKey of a file. Outside repeats Flow.Outside of the call, which an erasure would take.
	File    string `json:"file,omitempty"`
	Outside bool   `json:"outside,omitempty"`
	// Inherits makes the memory derive from all that its writer had been given in the run, unless there is an Attribution.
	Inherits bool     `json:"inherits,omitempty"`
	Scope    Scope    `json:"scope,omitzero"`
	Tags     []string `json:"tags,omitempty"`
	// Trust is set when the operator stated one; Assessed is the path trust at writing.
	Trust    *float64 `json:"trust,omitempty"`
	Assessed float64  `json:"assessed"`
	Claims   int      `json:"claims,omitempty"`

	Attribution *Attribution `json:"attribution,omitempty"`
	// Copies names the texts that it repeats word for word, and that are not among its parents.
	Copies []string `json:"copies,omitempty"`
	User   string   `json:"user,omitempty"`
	// Replaces names a memory that leaves search. Expires is when this one does.
	Replaces string    `json:"replaces,omitempty"`
	Expires  time.Time `json:"expires,omitzero"`
	// Created is the date that an import stated.
	Created time.Time `json:"created,omitzero"`
}

// Attribution is the policy's word on which of the given memories a new one derives from. It was
// only exposed to the rest.
type Attribution struct {
	Derived []string `json:"derived,omitempty"`
	// Unaccounted is set when the memory says something that nothing given explains.
	Unaccounted bool `json:"unaccounted,omitempty"`
}

// DeleteEvent takes a memory out of search. Its text and lineage stay.
type DeleteEvent struct {
	ID      string `json:"id"`
	Expired bool   `json:"expired,omitempty"`
}

// ReadEvent records a retrieval, a listing, a read by id, or another request that was refused for
// naming what the agent may not read. The query is never stored.
type ReadEvent struct {
	ID      string            `json:"id"`
	Bundles map[string]string `json:"bundles,omitempty"`
	// Wanted is the memory or source that was asked for by id, if it exists.
	Wanted string `json:"wanted,omitempty"`
	ByID   bool   `json:"by_id,omitempty"`
	Hits   []Hit  `json:"hits,omitempty"`
	// Filtered counts the memories that CanRead removed.
	Filtered int `json:"filtered,omitempty"`
	// Field is the field that named Wanted in a refused request, such as source in an observation.
	// With Hits, it named texts that were searched for the agent. Only those may be sources.
	Field string `json:"field,omitempty"`
	// Causes says why Wanted was withheld, apart from deny rules.
	Causes []string `json:"causes,omitempty"`
	Denied []Denied `json:"denied,omitempty"`
}

// Denied stands for the Count nodes to which deny rules gave one message. Erasing the first, ID, erases the message.
type Denied struct {
	ID    string `json:"id"`
	Count int    `json:"count"`
}

// Hit is a memory that a read handed over.
type Hit struct {
	ID         string  `json:"id"`
	Similarity float64 `json:"similarity,omitempty"`
	Trust      float64 `json:"trust"`
	Score      float64 `json:"score,omitempty"`
}

// RevokeEvent revokes a source or a memory for good.
type RevokeEvent struct {
	ID      string `json:"id"`
	Expired bool   `json:"expired,omitempty"`
	// Exposed also revokes all that was exposed to it.
	Exposed bool `json:"exposed,omitempty"`
}

// VerifyEvent vouches for a source or a memory.
type VerifyEvent struct {
	ID    string  `json:"id"`
	Trust float64 `json:"trust"`
}

// EraseEvent erases a node with its descendants, or all that is one user's, or else the whole space.
type EraseEvent struct {
	ID   string `json:"id,omitempty"`
	User string `json:"user,omitempty"`
	// Exposed also erases all that was exposed to those.
	Exposed bool `json:"exposed,omitempty"`
}

// TokenEvent issues or withdraws an agent's token. Such records lie in [TokenLog].
type TokenEvent struct {
	ID         string     `json:"id"`
	Hash       string     `json:"hash,omitempty"`
	Space      string     `json:"space,omitempty"`
	Expires    time.Time  `json:"expires,omitzero"`
	Host       bool       `json:"host,omitempty"`
	Auditor    bool       `json:"auditor,omitempty"`
	User       string     `json:"user,omitempty"`
	Attributes Attributes `json:"attributes,omitempty"`
	Withdrawn  bool       `json:"withdrawn,omitempty"`
}

// TokenLog names the log of tokens. No space can have this name.
const TokenLog = ""
