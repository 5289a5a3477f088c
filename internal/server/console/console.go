// Package console serves the console. Its files hold no data: the page asks for the operator's
// or an auditor's token, and calls the HTTP API with it.
package console

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"net/http"
	"path"

	"github.com/mapgraph-opa/mapgraph-opa/memory/policy/phrasing"
	"github.com/mapgraph-opa/mapgraph-opa/plugin"
)

// The page shows text that attackers write, so nothing may run, load or be parsed as HTML but our own files.
const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

//go:embed static
var files embed.FS

// contentTypes does not ask the system, whose table may be wrong, because nosniff makes that fatal.
var contentTypes = map[string]string{
	".html": "text/html",
	".js":   "text/javascript",
	".css":  "text/css",
	".svg":  "image/svg+xml",
}

// Mount adds the console to the plugin's server.
func Mount(p *plugin.Plugin) {
	// Not an ExtraRoute, since OPA redirects each of those away from a final slash.
	if router := p.Manager().GetRouter(); router != nil {
		router.HandleFunc("GET /mapgraph/{file...}", serveFile)
	}
}

func serveFile(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "no-cache")
	name := cmp.Or(r.PathValue("file"), "index.html")
	content, err := read(name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	header.Set("Content-Type", cmp.Or(contentTypes[path.Ext(name)], "text/plain")+"; charset=utf-8")
	_, _ = w.Write(content)
}

// read returns a static file, or glossary.js, which gives the page the words that the commands use.
func read(name string) ([]byte, error) {
	if name != "glossary.js" {
		return files.ReadFile("static/" + name)
	}
	glossary, err := json.Marshal(map[string]phrasing.Terms{
		"verdicts": phrasing.Verdicts, "shortReasons": phrasing.ShortReasons,
		"origins": phrasing.Origins, "vias": phrasing.Vias, "denials": phrasing.Denials, "effects": phrasing.Effects,
	})
	return fmt.Appendf(nil, "export default %s;\n", glossary), err
}
