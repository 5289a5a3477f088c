// Package bundles embeds the data of the built-in profiles.
package bundles

import "embed"

// Files holds one folder for each profile.
//
//go:embed default paper
var Files embed.FS
