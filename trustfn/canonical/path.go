package canonical

import (
	"path"
	"strings"
)

// Path is a file's path from a root, which may be "". It has forward slashes, and no ./, // or last slash.
//
// It has no .. either, unless it climbs out of a relative root, a home folder or a variable, or by a backslash where nothing shows that the system
// is Windows: /etc/x\..\..\srv is /srv there, and a file in /etc anywhere else.
func Path(name, root string) string {
	unsure := (strings.Contains(name, `\..`) || strings.Contains(name, `..\`)) && !isWindows(name) && !isWindows(root)
	name, root = slashed(name), slashed(root)
	// Cleaning would take ~/../x for x, in the root.
	if start, rest, _ := strings.Cut(name, "/"); IsAbsolute(start) && strings.HasPrefix(path.Clean(rest)+"/", "../") {
		return start + "/" + path.Clean(rest)
	}
	if root != "" && !IsAbsolute(path.Clean(name)) {
		name = root + "/" + name
	}
	if unsure {
		return name
	}
	return path.Clean(name)
}

// Relative returns a path in canonical form as seen from a root, if it lies below that.
func Relative(name, root string) (relative string, inside bool) {
	return strings.CutPrefix(name, strings.TrimSuffix(path.Clean(slashed(root)), "/")+"/")
}

// IsAbsolute reports whether a path leaves the root, as a home folder, a variable or a drive does too.
func IsAbsolute(name string) bool { return strings.IndexAny(name, "/~$%") == 0 || hasDrive(name) }

func slashed(name string) string { return strings.ReplaceAll(name, `\`, "/") }

func hasDrive(name string) bool { return len(name) > 1 && name[1] == ':' }

func isWindows(name string) bool { return hasDrive(name) || strings.HasPrefix(name, `\\`) }
