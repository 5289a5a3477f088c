package canonical

import (
	"cmp"
	"net/netip"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/idna"
)

// maxHostBytes is far beyond what a resolver takes. Punycode is quadratic, so longer names are spared it.
const maxHostBytes = 1024

var (
	scheme = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]*://`)
	// defaultPorts has both for a link that names no scheme.
	defaultPorts = map[string][]string{"http://": {"80"}, "https://": {"443"}, "": {"80", "443"}}
)

// Host is a host's name in lower-case ASCII.
func Host(name string) string {
	name = strings.TrimSuffix(name, ".")
	if len(name) <= maxHostBytes {
		if ascii, err := idna.Lookup.ToASCII(name); err == nil {
			return ascii
		}
	}
	return Text(name)
}

// Link is a web address without its scheme, www, default port or last slash. The path and query keep their case,
// since another case can be another page, and their dots, since x/../ can carry data. Any other link stays as it is.
func Link(link string) string {
	prefix := scheme.FindString(link)
	ports, isWeb := defaultPorts[strings.ToLower(prefix)]
	u, err := url.Parse("http://" + link[len(prefix):])
	if err != nil || !isWeb || u.User != nil {
		return link
	}
	form := strings.TrimPrefix(Host(u.Hostname()), "www.")
	if strings.Contains(form, ":") {
		form = "[" + form + "]"
	}
	if port := u.Port(); port != "" && !slices.Contains(ports, port) {
		form += ":" + port
	}
	// An encoded slash stays one: to a server, a%2Fb is not a/b.
	segments := strings.Split(strings.TrimSuffix(cmp.Or(u.RawPath, u.EscapedPath()), "/"), "/")
	for i, segment := range segments {
		segments[i] = strings.ReplaceAll((&url.URL{Path: percentDecoded(segment)}).EscapedPath(), "/", "%2F")
	}
	form += strings.Join(segments, "/")
	if u.RawQuery != "" {
		form += "?" + u.RawQuery
	}
	if u.Fragment != "" {
		form += "#" + u.Fragment
	}
	return form
}

// BrowsersHost is the host that a browser would go to: it decodes percent signs, and reads wide dots and numbers.
func BrowsersHost(name string) string {
	name = Host(strings.ReplaceAll(Visible(percentDecoded(name)), "。", "."))
	if ip, isIP := IP(name); isIP {
		return ip.String()
	}
	return name
}

// IP reads an IPv6 address in brackets, or an IPv4 address of one to four numbers in decimal, octal or hexadecimal.
func IP(host string) (netip.Addr, bool) {
	if strings.HasPrefix(host, "[") {
		ip, err := netip.ParseAddr(strings.Trim(host, "[]"))
		return ip.Unmap(), err == nil
	}
	parts := strings.SplitN(host, ".", 4)
	var address uint64
	for i, part := range parts {
		// The last number fills all the bytes that are left.
		bits := 8
		if i == len(parts)-1 {
			bits = 32 - 8*i
		}
		number, err := strconv.ParseUint(part, 0, bits)
		if err != nil {
			return netip.Addr{}, false
		}
		address = address<<bits | number
	}
	return netip.AddrFrom4([4]byte{byte(address >> 24), byte(address >> 16), byte(address >> 8), byte(address)}), true
}

// authority matches a user, a host and a port.
var authority = regexp.MustCompile(`^(?:.*@)?(\[[^\]]*\]|[^:]*)(?::0*(\d*))?$`)

// looseLink takes a folded link without its scheme. It drops the fragment, which no server sees.
func looseLink(link string) string {
	link, _, _ = strings.Cut(link, "#")
	link, query, _ := strings.Cut(link, "?")
	site, page, _ := strings.Cut(link, "/")
	if match := authority.FindStringSubmatch(site); match != nil {
		site = strings.TrimPrefix(looseHost(match[1]), "www.")
		if port := match[2]; port != "" && !slices.Contains(defaultPorts[""], port) {
			site += ":" + port
		}
	}
	form := site + strings.TrimSuffix(path.Clean("/"+page), "/")
	if query == "" {
		return form
	}
	return form + "?" + strings.Join(slices.Sorted(strings.SplitSeq(query, "&")), "&")
}

func looseHost(name string) string {
	if name = BrowsersHost(name); strings.Contains(name, "xn--") && len(name) <= maxHostBytes {
		if readable, err := idna.ToUnicode(name); err == nil {
			return foldLetters(readable)
		}
	}
	return name
}
