package policy

import ()

// disclosed returns what the policy lets the acting agent know of a ruling's remarks.
func (r *Reader) disclosed(ruling *Ruling) (Remarks, error) {
	told := Remarks{Messages: ruling.Remarks.Messages}
	if len(ruling.Remarks.Arguments) == 0 {
		return told, nil
	}
	if r.disclose == nil {
		told.Arguments = disclosedByOlderBundles(ruling)
		return told, nil
	}
	support := make([]any, len(ruling.Support))
	for i, s := range ruling.Support {
		support[i] = map[string]any{"via": s.Via, "readable": s.Readable}
	}
	err := r.disclose.eval(r.op, nil, map[string]any{"arguments": ruling.Remarks.Arguments, "support": support}, &told.Arguments)
	return told, err
}
