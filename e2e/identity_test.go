package e2e

import (
	"crypto"
	"crypto/ed25519"
	"crypto/hmac"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"maps"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"
)

func holderOf(s *server, token string) caller { return caller{server: s, token: token, space: "home"} }

func identityJSON(value any) string {
	encoded, _ := json.Marshal(value)
	return string(encoded)
}

func identityData(t *testing.T, identity object) string {
	t.Helper()
	return tempFile(t, "identity.json", identityJSON(object{"mapgraph": object{"config": object{"identity": identity}}}))
}

func TestTokensAreListedExpireAndStayWithdrawn(t *testing.T) {
	t.Parallel()
	s := serve(t)
	operator := s.space("home", "ann")
	s.space("away", "zed").agent("zed")
	issue := func(flags ...string) answer {
		return answer{t: t, status: 200, raw: s.cli(append([]string{"token", "issue", "--space", "home", "--agent", "ann", "-f", "json"}, flags...)...).ok(t)}
	}
	kept, byCommand := issue("--expires-in", "24h", "--run", "r1"), issue()
	byAPI := issuedToken(s, object{"space": "home", "agent": "ann"})
	brief := issuedToken(s, object{"space": "home", "agent": "ann", "expires": time.Now().Add(3 * time.Second)})
	for _, token := range []answer{kept, byCommand, byAPI} {
		holderOf(s, token.text("token")).write("before").ok()
	}
	mentions(t, s.cli("token", "withdraw", byCommand.id()).ok(t), "withdrawn")
	operator.send("DELETE", "/v1/mapgraph/tokens/"+byAPI.id(), nil).is(200, `"withdrawn":true`)
	omits(t, operator.send("DELETE", "/v1/mapgraph/tokens/"+kept.text("token"), nil).is(404).raw, "mg_")
	s.cli("token", "issue", "--space", "home", "--agent", "ann", "--expires-in", "-1h").fails(t, "expires")
	eventually(t, "the token expires", func() bool { return holderOf(s, brief.text("token")).get("none").status == 401 })
	verify := func() {
		holderOf(s, kept.text("token")).write("after").ok()
		for _, token := range []answer{byCommand, byAPI, brief} {
			holderOf(s, token.text("token")).write("after").is(401)
		}
		list, printed := operator.send("GET", "/v1/mapgraph/tokens?space=home", nil), s.cli("token", "list").ok(t)
		equal(t, "withdrawn", list.column("tokens", "withdrawn"), []any{false, true, true, false})
		mentions(t, printed, kept.id(), "run r1; valid until", "any run; withdrawn", "any run; expired", "zed in away")
		omits(t, list.raw+printed+s.log.String()+folderBytes(t, s.dir), kept.text("token"), byAPI.text("token"))
	}
	verify()
	s.restart()
	verify()
}

func TestOnlyASoundJWTStandsForAnAgent(t *testing.T) {
	t.Parallel()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	check(t, err)
	otherKey, err := rsa.GenerateKey(rand.Reader, 2048)
	check(t, err)
	encode := base64.RawURLEncoding.EncodeToString
	jwks := identityJSON(object{"keys": []object{{"kty": "RSA", "kid": "k1", "n": encode(key.N.Bytes()), "e": "AQAB"}}})
	public, err := x509.MarshalPKIXPublicKey(&key.PublicKey)
	check(t, err)
	publicPEM := pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: public})
	byRSA := func(key *rsa.PrivateKey) func([]byte) []byte {
		return func(text []byte) []byte {
			digest := sha256.Sum256(text)
			signature, err := rsa.SignPKCS1v15(nil, key, crypto.SHA256, digest[:])
			check(t, err)
			return signature
		}
	}
	byHMAC := func(secret []byte) func([]byte) []byte {
		return func(text []byte) []byte {
			mac := hmac.New(sha256.New, secret)
			mac.Write(text)
			return mac.Sum(nil)
		}
	}
	signed := func(algorithm string, sign func([]byte) []byte, changes object) string {
		claims := object{"iss": "jwks", "aud": "mapgraph", "sub": "ann", "job": "r1", "exp": time.Now().Add(time.Hour).Unix()}
		maps.Copy(claims, changes)
		maps.DeleteFunc(claims, func(_ string, value any) bool { return value == nil })
		text := encode([]byte(identityJSON(object{"alg": algorithm, "kid": "k1"}))) + "." + encode([]byte(identityJSON(claims)))
		return text + "." + encode(sign([]byte(text)))
	}
	claiming := func(changes object) string { return signed("RS256", byRSA(key), changes) }
	s := serve(t, "-d", identityData(t, object{"issuers": object{
		"jwks": object{"keys": jwks, "audience": "mapgraph", "space": "home", "run_claim": "job"},
		"pem":  object{"keys": string(publicPEM), "audience": "mapgraph", "space": "home", "run_claim": "job"},
	}}), "-c", tempFile(t, "config.yaml", "decision_logs: {console: true}"))
	s.space("home", "ann")
	for _, token := range []string{claiming(nil), claiming(object{"iss": "pem"}), claiming(object{"operator": true})} {
		ann := holderOf(s, token)
		ann.write("hello").is(200, `"writer":"ann"`, `"run":"r1"`)
		ann.decide("answer").ok()
		ann.in("r2").write("hello").is(403)
		ann.send("GET", "/v1/mapgraph/tokens", nil).is(403)
		ann.send("GET", "/v1/policies", nil).is(403)
	}
	for name, token := range map[string]string{
		"expired":             claiming(object{"exp": time.Now().Add(-time.Hour).Unix()}),
		"not yet valid":       claiming(object{"nbf": time.Now().Add(time.Hour).Unix()}),
		"no exp":              claiming(object{"exp": nil}),
		"exp as text":         claiming(object{"exp": "never"}),
		"wrong audience":      claiming(object{"aud": "other"}),
		"no audience":         claiming(object{"aud": nil}),
		"wrong issuer":        claiming(object{"iss": "other"}),
		"no issuer":           claiming(object{"iss": nil}),
		"no run":              claiming(object{"job": nil}),
		"an empty run":        claiming(object{"job": ""}),
		"a null run":          claiming(object{"job": json.RawMessage("null")}),
		"a number as agent":   claiming(object{"sub": 7}),
		"wrong key":           signed("RS256", byRSA(otherKey), nil),
		"alg none":            signed("none", func([]byte) []byte { return nil }, nil),
		"HS256 with the JWKS": signed("HS256", byHMAC([]byte(jwks)), nil),
		"HS256 with the PEM":  signed("HS256", byHMAC(publicPEM), object{"iss": "pem"}),
		"malformed":           "eyJ.not-a.token",
	} {
		got := holderOf(s, token).write("hello")
		equal(t, name, got.status, 401)
		omits(t, got.raw, token)
	}
	holderOf(s, claiming(nil)).write("still served").ok()
	omits(t, s.log.String()+wholeStore(s), "eyJhbGci", "not-a.token")
}

type testCertificate struct {
	pair tls.Certificate
	// file holds the certificate and its key.
	file string
}

// certify makes an authority when it is given none.
func certify(t *testing.T, name string, authority *testCertificate) testCertificate {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	check(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: authority == nil, BasicConstraintsValid: true,
	}
	parent, signer := template, any(private)
	if authority != nil {
		parent, signer = authority.pair.Leaf, authority.pair.PrivateKey
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, parent, public, signer)
	check(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	check(t, err)
	file := tempFile(t, name+".pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))+
		string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	pair, err := tls.LoadX509KeyPair(file, file)
	check(t, err)
	return testCertificate{pair, file}
}

func TestAClientCertificateStandsForTheAgentItIsMappedTo(t *testing.T) {
	t.Parallel()
	authority, foreign := certify(t, "authority", nil), certify(t, "authority", nil)
	host, unmapped := certify(t, "host", &authority), certify(t, "unmapped", &authority)
	s := newServer(t, "--tls-cert-file", host.file, "--tls-private-key-file", host.file, "--tls-ca-cert-file", authority.file,
		"-d", identityData(t, object{"certificates": object{"CN=ann": object{"space": "home", "agent": "ann"}}}))
	roots := x509.NewCertPool()
	roots.AddCert(authority.pair.Leaf)
	present := func(certificates ...tls.Certificate) {
		s.http.CloseIdleConnections()
		s.http.Transport = &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots, Certificates: certificates}}
	}
	s.scheme = "https"
	present(unmapped.pair)
	s.start().space("home", "ann")
	bare := holderOf(s, "")
	bare.write("hello").is(401)

	present(certify(t, "ann", &authority).pair)
	bare.write("hello").is(200, `"writer":"ann"`)
	bare.send("GET", "/v1/mapgraph/tokens", nil).is(403)
	holderOf(s, "mg_WRONG").write("hello").is(401)

	present(certify(t, "ann", &foreign).pair)
	bare.write("hello").is(0)
	present()
	holderOf(s, operatorToken).do("GET", "/export", nil).is(0)

	s.cli("token", "list").fails(t, "name it in SSL_CERT_FILE")
	s.env = append(s.env, "SSL_CERT_FILE="+authority.file)
	s.cli("token", "list").fails(t, "cannot be reached")
	s.env = append(s.env, "MAPGRAPH_CLIENT_CERT="+unmapped.file)
	mentions(t, s.cli("token", "list").ok(t), "no tokens")
}

func TestListeningBeyondLoopbackWithoutTLSWarns(t *testing.T) {
	t.Parallel()
	for host, warns := range map[string]bool{"0.0.0.0": true, "127.0.0.1": false} {
		s := newServer(t)
		s.command = []string{binary, "serve", "--state-dir", s.dir, "--addr", strings.Replace(s.addr, "127.0.0.1", host, 1)}
		s.start()
		s.log.shows(t, "Listening on")
		s.signal(syscall.SIGTERM)
		equal(t, "warns on "+host, strings.Contains(s.log.String(), "TLS"), warns)
	}
}
