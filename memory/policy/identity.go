package policy

import "crypto/x509"

// Caller is the agent that the policy takes outside credentials to be. It is never the operator.
type Caller struct {
	Space string `json:"space"`
	Agent string `json:"agent"`
	Run   string `json:"run"`
}

// Identify maps a bearer token that is not one of ours, or else a verified certificate, to an
// agent. The result is empty when the policy knows none.
func (p *Policy) Identify(op *Operation, bearer string, certificate *x509.Certificate) (Caller, error) {
	names := []string{}
	if bearer == "" && certificate != nil {
		names = append(names, "CN="+certificate.Subject.CommonName)
		for _, name := range certificate.DNSNames {
			names = append(names, "DNS="+name)
		}
		for _, uri := range certificate.URIs {
			names = append(names, "URI="+uri.String())
		}
	}
	var caller Caller
	if err := p.identity.eval(op, nil, map[string]any{"token": bearer, "certificate_names": names}, &caller); err != nil {
		return Caller{}, err
	}
	return caller, nil
}
