package eventlog

// Secret is what is kept of a value that was masked in a record's text, so that it can be found again.
// The trace lies in the record and the digest in its text, so an erasure leaves only the trace.
type Secret struct {
	SecretTrace
	// Digest is keyed with the space's Text.SecretKey. It is empty once the text was erased.
	Digest string
}

// SecretTrace rules out most other values, and confirms none.
type SecretTrace struct {
	Length   int    `json:"length"`
	Checksum uint16 `json:"checksum"`
}

// KeepSecrets adds secrets to a record, and to its text unless that is nil.
func KeepSecrets(record *Record, text *Text, secrets []Secret) {
	for _, secret := range secrets {
		record.Secrets = append(record.Secrets, secret.SecretTrace)
		if text != nil {
			text.Secrets = append(text.Secrets, secret.Digest)
		}
	}
}

// KeptSecrets returns what [KeepSecrets] added to an entry.
func (e *Entry) KeptSecrets() []Secret {
	secrets, digests := make([]Secret, len(e.Secrets)), e.TextOrEmpty().Secrets
	for i, trace := range e.Secrets {
		if secrets[i].SecretTrace = trace; i < len(digests) {
			secrets[i].Digest = digests[i]
		}
	}
	return secrets
}
